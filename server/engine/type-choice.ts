import { coreTypes } from '../model/core-types.js';
import { failure } from '../model/issue.js';
import { childText, type Node } from '../model/node.js';
import type { Element, Type } from '../model/type.js';
import { coreUrl } from '../model/type-outline.js';
import { validText } from './primitive-text.js';
import type { Run } from './run.js';

/** The types that can hold every value of another, though they are not its bases. */
const wider: ReadonlyMap<string, readonly string[]> = new Map([
  ['date', ['dateTime']],
  ['instant', ['dateTime']],
  ['integer', ['integer64', 'decimal']],
]);

/** A core type in the release of the tree that it joins. */
function inReleaseOf(type: Type, { release }: Type): Type {
  const isCore = type.url === coreUrl + type.name || type.facts.system;
  return (isCore && !type.facts.inline ? coreTypes(release).find(type.name) : undefined) ?? type;
}

/** The one type that an element has, unless it is a choice or holds any resource. */
export function soleType(element: Element): Type | undefined {
  const [first, second] = element.types;
  if (!first) {
    const missing = element.missingTypes.join(', ');
    const reason = missing
      ? `its type ${missing} is not known. Upload that definition, or load its package`
      : 'it has no type';
    throw failure('failed', `The element "${element.name}" cannot be written: ${reason}.`);
  }
  return second || (first.kind === 'resource' && first.facts.abstract) ? undefined : first;
}

/** The type that a logical model gives an element whose value names none. */
export function defaultType({ types, facts }: Element): Type | undefined {
  return types.find((type) => facts.defaultType !== undefined && type.isNamed(facts.defaultType));
}

/** The type under which an element stores values of a type, where the two types alone settle it. */
export function fittingType(element: Element, type: Type): Type | undefined {
  const sole = soleType(element);
  const { types } = element;
  if (sole && (!element.choice || sole.name === type.name)) {
    // A logical model says with xsi:type that a value is of a subtype.
    const isSubtype = type.kind === 'logical' && type.url !== sole.url && type.isA(sole.url) && !sole.facts.inline;
    return isSubtype ? type : sole;
  }
  const same = types.find(({ url }) => url === type.url) ?? types.find(({ name }) => name === type.name);
  if (same) return same;
  const holder = types.find(({ kind, facts }) => kind === 'resource' && facts.abstract);
  if (holder) return type.kind === 'resource' ? inReleaseOf(type, holder) : undefined;
  if (!element.choice && types.some(({ url }) => type.isA(url))) return type;
  for (let base: Type | undefined = types[0] && inReleaseOf(type, types[0]); base; base = base.base) {
    const names = [base.name, ...(wider.get(base.name) ?? [])];
    const found = types.find(({ name }) => names.includes(name));
    if (found) return found;
  }
  return undefined;
}

/** The type under which an element stores a value. */
export function typeFor(element: Element, value: Node, run: Run): Type {
  const fitting = fittingType(element, value.type);
  if (fitting) return fitting;
  const { types } = element;
  const [first = value.type] = types;
  const allowed = types.map(({ name }) => name).join(', ');
  if (value.type.kind === 'open') {
    const named = coreTypes(first.release).find(childText(value, 'resourceType') ?? '');
    if (named?.kind === 'resource' && first.kind === 'resource') return named;
    throw failure(
      'failed',
      `The element "${element.name}" takes ${allowed}, and an untyped object does not say which. Use create().`,
    );
  }
  // A text is taken as the one type that it can be; date and dateTime count as one.
  const text = value.type.primitive === 'string' ? value.value : undefined;
  const primitives = types.filter(({ primitive }) => primitive);
  const readable = text === undefined ? [] : primitives.filter((type) => validText(text, type) === text);
  if (
    readable[0] &&
    readable.every(({ primitive }) => primitive === 'date' || primitive === 'dateTime' || readable.length === 1)
  )
    return readable[0];
  if (!element.choice) {
    if (value.type.kind === 'logical' && first.kind === 'logical') return value.type;
    throw failure('failed', `A ${value.type.name} does not fit the element "${element.name}", which takes ${allowed}.`);
  }
  // Other engines write such a choice, and published maps may count on that.
  run.warn(
    `The element "${element.name}" takes ${allowed}, but was given a ${value.type.name}. The output is not valid.`,
  );
  return inReleaseOf(value.type, first);
}
