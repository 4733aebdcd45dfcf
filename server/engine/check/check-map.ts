import type { Catalog } from '../../catalog/catalog.js';
import { lazyTextEntry } from '../../catalog/entry.js';
import { recoverMap } from '../../language/parse-map.js';
import type { ParsedMap } from '../../language/structure-map.js';
import { warning, type Issue } from '../../model/issue.js';
import { isLoose } from '../entry-group.js';
import type { LinkedMap } from '../linked-map.js';
import { Linker } from '../linker.js';
import { caution, report, type Check } from './context.js';
import { checkDeclarations } from './declarations.js';
import { Flow, type GroupState } from './flow.js';
import { callersOf } from './importers.js';
import { profileNeeds } from './profile-needs.js';
import { checkRequired, type Root } from './required.js';

/** Every problem of a map that shows without running it, in the order of its text. */
export function checkMap(parsed: ParsedMap, catalog: Catalog): Issue[] {
  return inTextOrder(analyse(parsed, catalog, { skippedNames: new Set(), whole: true }));
}

/** The same for FML text, with its syntax errors. The rules around those are still checked. */
export function checkText(text: string, catalog: Catalog, file?: string): Issue[] {
  const { parsed, issues, skippedNames } = recoverMap(text, file);
  const whole = issues.every(({ severity }) => severity !== 'error');
  return inTextOrder([...issues, ...analyse(parsed, catalog, { skippedNames, whole })]);
}

interface Options extends Pick<Check, 'skippedNames' | 'onUnknown'> {
  /** Whether no rule is missing. If one is, it may be the one that calls a group or writes an element. */
  readonly whole: boolean;
}

export function analyse(parsed: ParsedMap, catalog: Catalog, { whole, ...options }: Options): Issue[] {
  const map = linkInPlace(parsed, catalog);
  const [entry] = map.groups;
  const flow = new Flow({ ...options, loose: entry !== undefined && isLoose(map, entry) });
  const start = flow.start(map);
  checkDeclarations(start);
  const states = flow.cover(map);
  const unused = (): GroupState[] => states.slice(1).filter(({ called, linked }) => !called && !linked.group.typeMode);
  for (const caller of callersOf(
    map,
    unused().map(({ linked }) => linked.group),
  ))
    flow.cover(caller);
  if (whole) {
    checkRequired(states.flatMap((state) => rootsOf(state, state.linked === entry && !state.called)));
    for (const {
      linked: { group },
    } of unused()) {
      report(
        { ...start, group },
        { part: group, field: 'name' },
        caution('informational', `No rule calls the group ${group.name}.`),
      );
    }
    if (!entry) start.issues.push(warning('The map has no group.', { code: 'required' }));
    if (!parsed.map.url)
      start.issues.push(warning("The map has no URL. Start it with: /// url = '...'", { code: 'required' }));
  }
  return [start, ...states.map(({ context }) => context)].flatMap((context) => context?.issues ?? []);
}

/** Links a map in the place of any other with its URL, so that the maps which import it see this text. */
function linkInPlace(parsed: ParsedMap, catalog: Catalog): LinkedMap {
  const { url, version } = parsed.map;
  const entry = lazyTextEntry({ kind: 'StructureMap', url, version }, catalog.release, () => parsed);
  return new Linker(url ? catalog.with([entry]) : catalog).link(parsed);
}

/** The targets of the entry group are whole results. Those of any other are filled by its callers too. */
function rootsOf({ linked: { group, map }, context }: GroupState, isEntry: boolean): Root[] {
  const inputs = group.inputs.flatMap((input): Root[] => {
    const output = context?.variables.find((variable) => variable.output?.at.part === input)?.output;
    const type = output?.shape.types[0];
    if (!output) return [];
    return [
      { output, partial: !isEntry, profile: isEntry && type ? profileNeeds(map, group, input, type) : undefined },
    ];
  });
  return [...inputs, ...(context?.roots ?? []).map((output) => ({ output, partial: false }))];
}

function inTextOrder(issues: readonly Issue[]): Issue[] {
  const distinct = new Map(issues.map((issue) => [`${issue.location?.start} ${issue.message}`, issue]));
  return [...distinct.values()].sort((a, b) => (a.location?.start ?? -1) - (b.location?.start ?? -1));
}
