import type { PrimitiveKind, Type } from '../../model/type.js';
import { textElementOf, wrapperOf } from '../copy.js';
import { quoted, validText } from '../primitive-text.js';
import { fittingType } from '../type-choice.js';
import { ask, caution, error, type Finding } from './context.js';
import { describeTypes, isKnown, type Place, type Shape } from './shape.js';

/** The kinds of primitive that can hold some values of another. A string can hold all, and may hold any. */
const convertible: Readonly<Record<Exclude<PrimitiveKind, 'string'>, readonly PrimitiveKind[]>> = {
  boolean: [],
  integer: ['long', 'decimal', 'date', 'dateTime'],
  long: ['integer', 'decimal'],
  decimal: ['integer', 'long'],
  date: ['dateTime'],
  dateTime: ['date'],
  time: [],
};

export function typesAt({ owner, element, named }: Place): readonly Type[] {
  return named ? [named] : (element?.types ?? [owner]);
}

export function describePlace({ owner, element, named }: Place): string {
  return `${owner.path}.${element ? (named ? element.nameFor(named) : element.name) : 'value'}`;
}

/** The type under which a place stores values of a type, where the two types alone settle it. */
export function storedType({ owner, element, named }: Place, type: Type): Type | undefined {
  return named ?? (element ? ask(() => fittingType(element, type)).answer : owner);
}

/** What is wrong with writing a value to an element, if it is wrong whichever of their types the two have. */
export function misfit(places: readonly Place[], value: Shape): Finding | undefined {
  if (!isKnown(value)) return undefined;
  let mildest: Finding | undefined;
  for (const place of places) {
    for (const type of value.types) {
      const finding = misfitOfType(place, type, value);
      if (!finding) return undefined;
      if (!mildest || (mildest.severity === 'error' && finding.severity !== 'error')) mildest = finding;
    }
  }
  return mildest;
}

function misfitOfType(place: Place, type: Type, { literal, exact }: Shape): Finding | undefined {
  const allowed = typesAt(place);
  if (allowed.length === 0 || (place.element?.missingTypes.length ?? 0) > 0) return undefined;
  // The value may be of any subtype.
  if (!exact && type.facts.abstract && !type.facts.inline) return undefined;
  const what = literal === undefined ? `A value of type ${type.path}` : `The value ${quoted(literal)}`;
  const refused = `${what} does not fit ${describePlace(place)}, which takes ${describeTypes(allowed)}.`;
  const stored = storedType(place, type);
  if (type.primitive) {
    const holders = stored && !stored.primitive ? (textElementOf(stored)?.types ?? []) : stored ? [stored] : allowed;
    if (!holders.some((holder) => holdsText(holder, type, literal))) return error('value', refused);
    const losesTime = stored?.primitive === 'date' && type.primitive === 'dateTime' && literal === undefined;
    return losesTime
      ? caution('value', `${describePlace(place)} is a date, so a ${type.name} with a time is not valid there.`)
      : undefined;
  }
  if (!stored)
    return type.kind === 'logical' && !place.element?.choice && allowed[0]?.kind === 'logical'
      ? undefined
      : error('value', refused);
  const [wrapper, half] = [wrapperOf(type, stored), type.name === 'CodeableReference' && wrapperOf(stored, type)];
  if (wrapper) return caution('value', `${refused} Smelter writes it to "${wrapper.name}", but other engines do not.`);
  if (half) return caution('value', `${refused} Only its element "${half.name}" is written.`);
  if (!stored.primitive) return complexMisfit(type, stored, refused);
  if (!type.element('value')) return error('value', refused);
  return type.kind === 'logical' ? undefined : caution('value', `${refused} Only its element "value" is written.`);
}

function holdsText(holder: Type, { primitive = 'string' }: Type, literal: string | undefined): boolean {
  if (!holder.primitive) return false;
  if (literal !== undefined) return validText(literal, holder) !== undefined;
  if (primitive === 'string' || holder.primitive === 'string' || holder.primitive === primitive) return true;
  return convertible[primitive].includes(holder.primitive);
}

/** A complex value is copied element by element, by name. */
function complexMisfit(type: Type, stored: Type, refused: string): Finding | undefined {
  const isNamedType = !type.facts.inline && !stored.facts.inline;
  if (
    type.path === stored.path ||
    (!type.facts.inline && stored.isA(type.url)) ||
    (isNamedType && type.isA(stored.url))
  )
    return undefined;
  const own = type.elements
    .map(({ name }) => name)
    .filter((name) => !/^(?:id|extension|modifierExtension)$/.test(name));
  const lost = own.filter((name) => !stored.element(name) && !stored.choice(name));
  if (lost.length === 0) return undefined;
  const isCore = type.kind !== 'logical' && stored.kind !== 'logical';
  if (lost.length === own.length || (isCore && (isNamedType || type.kind === 'resource')))
    return error('value', refused);
  return caution('value', `${refused} A copy leaves out: ${lost.join(', ')}.`);
}
