import { elementSteps } from '../../language/element-path.js';
import type { Input, Source, Target } from '../../language/structure-map.js';
import type { Type } from '../../model/type.js';
import { lastSegment } from '../../model/type-outline.js';
import type { Side } from '../linked-map.js';
import { ask, error, report, resolve, type At, type Context } from './context.js';
import { findPlaces, missingElement, type Place, type Shape } from './shape.js';

/** The names of a dotted element, each with its place in the text. */
export function stepsOf(part: Source | Target): { name: string; at: At }[] {
  const { element } = part;
  if (element === undefined) return [];
  const names = elementSteps(element);
  let end = 0;
  return names.map((name) => {
    const start = Math.max(element.indexOf(name, end), 0);
    end = start + name.length;
    return { name, at: { part, field: 'element', within: names.length > 1 ? { start, end } : undefined } };
  });
}

/** Finds an element in a value, or reports that it has none. */
export function requirePlaces(context: Context, at: At, owner: Shape, name: string, functions = false): Place[] {
  const places = findPlaces(owner, name, context.map.linker.types);
  if (places.length > 0) return places;
  context.check.onUnknown?.(name, { elementsOf: owner, functions });
  const message = missingElement(owner, name);
  if (message) report(context, at, error('not-found', message));
  return places;
}

export function findType({ map }: Context, name: string, side: Side): Type | undefined {
  return ask(() => map.findTypeOrElement(name, side)).answer;
}

/** Finds a type, or reports that there is none. A definition that is missing is reported once, at its `uses`. */
export function requireType(context: Context, at: At, name: string, side: Side): Type | undefined {
  const type = findType(context, name, side);
  const { map } = context;
  if (type || map.map.structures.some(({ alias, url }) => [alias, url, lastSegment(url)].includes(name))) return type;
  return resolve(context, at, name, () => map.type(name, side));
}

/**
 * The types that an input's declaration may mean. No engine heeds it, so a map for CDA may say `Observation` with no
 * `uses` for it, and mean CDA's.
 */
export function declaredTypes(context: Context, { type: name, mode }: Input): Type[] {
  if (name === undefined) return [];
  const { map } = context;
  const type = findType(context, name, mode);
  // A name that matches only a model's XML tag may as well be a misspelt core type.
  if (!type || (type.facts.xmlName === name && !type.isNamed(name) && !map.structureNamed(name, mode))) return [];
  if (type.kind === 'logical') return [type];
  const { types } = map.linker;
  const used = map.structures(mode).map(({ url }) => ask(() => types.find(url)).answer);
  const near = used.includes(type) ? undefined : used.find((one) => one?.kind === 'logical');
  const model = near && ask(() => types.named(name, near)).answer;
  return model && model !== type ? [type, model] : [type];
}
