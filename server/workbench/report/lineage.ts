import type { Span } from '../../model/issue.js';
import { named, numberNamed, textsNamed, type Parameter } from '../api/resources.js';
import type { Place } from '../work.js';
import type { Side } from './side.js';

/** A value or a rule. It has no place if its text is not on the page, as with a stored map that is imported. */
export interface Stop {
  readonly label: string;
  readonly place: Place | undefined;
}

/** How one value of the result came about. */
export interface Link {
  readonly sources: readonly Stop[];
  readonly rule: Stop;
  readonly target: Stop;
}

export interface Lineage {
  readonly links: readonly Link[];
  /** The source values that no rule read. */
  readonly unread: readonly Stop[];
  /** The links that pass through an offset of a text. `line` is the line around it. */
  through(file: string, offset: number, line: Span): Link[];
}

export function placeInParts(part: Parameter['part']): Place | undefined {
  const [file] = textsNamed(part, 'file');
  const start = numberNamed(part, 'start');
  const end = numberNamed(part, 'end');
  return file === undefined || start === undefined || end === undefined ? undefined : { file, start, end };
}

function ruleOf(part: Parameter['part'], files: readonly string[]): Stop {
  const place = placeInParts(part);
  const [group, rule, map] = ['group', 'rule', 'map'].map((name) => textsNamed(part, name)[0]);
  const line = numberNamed(part, 'line');
  const label = `${group}${rule ? ` › ${rule}` : ''}${line ? `, line ${line}` : ''}`;
  return place && files.includes(place.file) ? { label, place } : { label: `${label} of ${map}`, place: undefined };
}

/** `files` are the names of the maps on the page. */
export function lineageOf(parameters: readonly Parameter[], source: Side, result: Side, files: string[]): Lineage {
  const stopIn = (side: Side, path = ''): Stop => ({ label: path, place: side.locate(path) });
  const links = named(parameters, 'lineage').map(({ part }) => ({
    sources: textsNamed(part, 'source').map((path) => stopIn(source, path)),
    rule: ruleOf(part, files),
    target: stopIn(result, textsNamed(part, 'target')[0]),
  }));
  return {
    links,
    unread: textsNamed(parameters, 'unread').map((path) => stopIn(source, path)),
    through(file, offset, line) {
      if (files.includes(file)) {
        const exact = links.filter(({ rule }) => touches(rule, file, { start: offset, end: offset }));
        return exact.length ? exact : links.filter(({ rule }) => touches(rule, file, line));
      }
      const extent = source.pointedAt(file, offset) ?? result.pointedAt(file, offset);
      if (!extent) return [];
      return links.filter(({ sources, target }) => [...sources, target].some((stop) => liesIn(stop, file, extent)));
    },
  };
}

function touches({ place }: Stop, file: string, { start, end }: Span): boolean {
  return place?.file === file && place.start <= end && start <= place.end;
}

function liesIn({ place }: Stop, file: string, { start, end }: Span): boolean {
  return place?.file === file && start <= place.start && place.end <= end;
}
