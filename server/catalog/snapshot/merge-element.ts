import { isDeepStrictEqual } from 'node:util';
import { objectOf, objectsOf, textOf, type JsonObject, type JsonValue } from '../../model/json.js';

type Merge = (base: JsonValue | undefined, change: JsonValue) => JsonValue;

/** How a differential's value combines with the base's. Any other takes the place of the base's. */
const merges = new Map<string, Merge>([
  ['alias', append],
  ['condition', append],
  ['example', append],
  ['mapping', append],
  ['extension', replaceBy('url')],
  ['constraint', replaceBy('key')],
  ['binding', overlay],
  ['slicing', overlay],
  ['definition', continueText],
  ['comment', continueText],
  ['requirements', continueText],
]);

const choiceProperty = /^(fixed|pattern|defaultValue|minValue|maxValue)(?=[A-Z])/;
const bindable = new Set(['code', 'Coding', 'CodeableConcept', 'CodeableReference', 'Quantity', 'string', 'uri']);
const quantities = new Set(['Age', 'Count', 'Distance', 'Duration']);

/** An element of a base, with what a differential says of it. */
export function mergeElement(base: JsonObject, change: JsonObject): JsonObject {
  const choices = Object.keys(change).flatMap((key) => choiceProperty.exec(key)?.[0] ?? []);
  const merged = new Map(
    Object.entries(base).filter(([key]) => !choices.includes(choiceProperty.exec(key)?.[0] ?? '')),
  );
  for (const [key, value] of Object.entries(change)) {
    if (value === undefined || (key === 'base' && base.base)) continue;
    merged.set(key, merges.get(key)?.(base[key], value) ?? value);
  }
  const element: JsonObject = Object.fromEntries(merged);
  return change.binding || !element.binding || canBeBound(element) ? element : { ...element, binding: undefined };
}

/** A choice that has lost its coded types loses its binding too. */
function canBeBound({ type }: JsonObject): boolean {
  const codes = objectsOf(type).map(({ code }) => textOf(code) ?? '');
  return codes.length === 0 || codes.some((code) => bindable.has(code) || quantities.has(code) || code.includes(':'));
}

function append(base: JsonValue | undefined, change: JsonValue): JsonValue {
  const held = [base ?? []].flat();
  return [...held, ...[change].flat().filter((item) => !held.some((one) => isDeepStrictEqual(one, item)))];
}

function replaceBy(key: string): Merge {
  return (base, change) => {
    const changes = objectsOf(change);
    return [...objectsOf(base).filter((item) => !changes.some((one) => one[key] === item[key])), ...changes];
  };
}

function overlay(base: JsonValue | undefined, change: JsonValue): JsonValue {
  return { ...objectOf(base), ...objectOf(change) };
}

/** A text that starts with three dots goes on from the base's. */
function continueText(base: JsonValue | undefined, change: JsonValue): JsonValue {
  const text = textOf(change);
  return text?.startsWith('...') && textOf(base) ? `${textOf(base)} ${text.slice(3).trimStart()}` : change;
}
