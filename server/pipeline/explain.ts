import { describeSite } from '../engine/site.js';
import type { IssueDetails } from '../model/issue.js';
import type { JsonObject } from '../model/json.js';
import { forEachChild, rootOf, type Node } from '../model/node.js';
import { pathFinder } from '../model/path.js';
import type { Execution } from './execute.js';
import type { Recorder } from './recorder.js';

/** The names of a group's inputs, which tell several sources or targets apart. */
export interface InputNames {
  readonly sources: readonly { readonly name: string }[];
  readonly targets: readonly { readonly name: string }[];
}

const text = (name: string, value: string | undefined): JsonObject[] => (value ? [{ name, valueString: value }] : []);

function placeParts({ rule, location }: IssueDetails): JsonObject[] {
  const numbers = location
    ? { line: location.line, column: location.column, start: location.start, end: location.end }
    : {};
  return [
    ...text('map', rule?.map),
    ...text('group', rule?.group),
    ...text('rule', rule?.rule),
    ...text('file', location?.file),
    ...Object.entries(numbers).map(([name, value]) => ({ name, valueInteger: value })),
  ];
}

/** The `lineage`, `unread` and `warning` parameters of a recorded run. */
export function explanation({ sources, targets }: Execution, names: InputNames, recorder: Recorder): JsonObject[] {
  const findPath = pathFinder();
  /** With several inputs on a side, a path starts with its input's name and not with its type. */
  const pathAmong =
    (roots: readonly Node[], inputs: InputNames['sources']) =>
    (node: Node): string =>
      roots.length > 1
        ? findPath(node).replace(/^[^.[]*/, () => inputs[roots.indexOf(rootOf(node))]?.name ?? '')
        : findPath(node);
  const sourcePath = pathAmong(sources, names.sources);
  const targetPath = pathAmong(targets, names.targets);

  /** A value made from the output, or from nothing, comes from what that came from, or from the rule's source item. */
  const sourcesOf = (nodes: readonly (Node | undefined)[], seen: Set<Node>): Node[] =>
    nodes.flatMap((node) => {
      if (!node || seen.has(node)) return [];
      seen.add(node);
      if (sources.includes(rootOf(node))) return [node];
      const origin = recorder.origins.get(node);
      if (!origin) return [];
      return sourcesOf(origin.from.length ? origin.from : [origin.item], seen);
    });

  const places = new Map<object, JsonObject[]>();
  const lineage: JsonObject[] = [];
  const visit = (node: Node): void => {
    const origin = node.value === undefined ? undefined : recorder.origins.get(node);
    if (origin) {
      const { site, from, item } = origin;
      if (!places.has(site)) places.set(site, placeParts(describeSite(site)));
      const direct = sourcesOf(from, new Set());
      const [first = sources[0], ...further] = direct.length ? direct : sourcesOf([item], new Set());
      const paths = [...(first ? [first] : []), ...further].flatMap((source) => text('source', sourcePath(source)));
      lineage.push({
        name: 'lineage',
        part: [...text('target', targetPath(node)), ...paths, ...(places.get(site) ?? [])],
      });
    }
    forEachChild(node, visit);
  };
  targets.forEach(visit);

  const unread = sources
    .flatMap((source) => recorder.unread(source))
    .flatMap((node) => text('unread', sourcePath(node)));
  const warnings = recorder.issues.map((issue) => ({
    name: 'warning',
    part: [
      { name: 'severity', valueCode: issue.severity },
      ...text('message', issue.message),
      ...text('source', issue.path),
      ...placeParts(issue),
    ],
  }));
  return [...lineage, ...unread, ...warnings];
}
