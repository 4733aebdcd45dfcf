import { coreTypes } from '../../model/core-types.js';
import { failure } from '../../model/issue.js';
import { isJsonObject, objectOf, objectsOf, type JsonObject, type JsonValue, type Resource } from '../../model/json.js';
import { releases, type ServedRelease } from '../../model/release.js';
import type { Element, Type } from '../../model/type.js';

type Keep = (element: Element, key: string) => boolean;

const subsetted = { system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue', code: 'SUBSETTED' };
const isEssential = ({ name, facts }: Element): boolean => facts.min > 0 || name === 'id' || name === 'meta';

const summaries: ReadonlyMap<string, Keep | undefined> = new Map<string, Keep | undefined>([
  ['true', (element) => isEssential(element) || element.facts.summary === true],
  ['text', (element) => isEssential(element) || element.name === 'text'],
  ['data', ({ name }) => name !== 'text'],
  ['count', undefined],
  ['false', undefined],
]);

/** What `_summary` or `_elements` makes of a resource, or nothing if the query asks for all of it. */
export function subsetOf(query: URLSearchParams, release: ServedRelease): ((whole: Resource) => Resource) | undefined {
  const summary = query.get('_summary') || 'false';
  if (!summaries.has(summary)) {
    throw failure('usage', `_summary cannot be "${summary}". Use one of ${[...summaries.keys()].join(', ')}.`);
  }
  const names = query.getAll('_elements').flatMap((list) => list.split(',').flatMap((name) => name.trim() || []));
  const bySummary = summaries.get(summary);
  if (names.length && bySummary) throw failure('usage', 'Use either _summary or _elements, not both.');
  const wanted = new Set(names.map((name) => name.replace(/^[A-Z]\w*\.|\..*|\[x]/g, '')));
  const keep: Keep | undefined = names.length
    ? (element, key) => isEssential(element) || wanted.has(element.name) || wanted.has(key)
    : bySummary;
  return (
    keep &&
    ((resource) => {
      // The resource may have the shape of another release than its base.
      const shapes = [release, ...releases].flatMap((one) => coreTypes(one).find(resource.resourceType) ?? []);
      const tags = objectsOf(objectOf(resource.meta)?.tag);
      const meta = { ...objectOf(resource.meta), tag: isSubset(resource) ? tags : [...tags, subsetted] };
      return { resourceType: resource.resourceType, ...prune(resource, shapes, keep, summary === 'true'), meta };
    })
  );
}

export function isSubset({ meta }: Resource): boolean {
  return objectsOf(objectOf(meta)?.tag).some(({ code }) => code === subsetted.code);
}

/** With `deep`, the parts that the resource defines itself are pruned too. Data types stay whole. */
function prune(object: JsonObject, shapes: readonly Type[], keep: Keep, deep: boolean): JsonObject {
  const entries = Object.entries(object).flatMap(([key, value]) => {
    const name = key.replace(/^_/, '');
    const elements = shapes.flatMap((shape) => shape.element(name) ?? shape.choice(name)?.element ?? []);
    const [element] = elements;
    if (!element || !keep(element, name)) return [];
    const parts = deep ? elements.flatMap(({ types }) => types.filter(({ facts }) => facts.inline)) : [];
    const kept = parts.length ? pruneParts(value, parts, keep) : value;
    return kept === undefined ? [] : [[key, kept] as const];
  });
  return Object.fromEntries(entries);
}

function pruneParts(value: JsonValue | undefined, shapes: readonly Type[], keep: Keep): JsonValue | undefined {
  const parts = objectsOf(value)
    .map((part) => prune(part, shapes, keep, true))
    .filter((part) => Object.keys(part).length);
  return isJsonObject(value) || parts.length === 0 ? parts[0] : parts;
}
