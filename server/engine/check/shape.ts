import { coreTypes } from '../../model/core-types.js';
import { didYouMean } from '../../model/suggestion.js';
import { perType, type Element, type Type } from '../../model/type.js';
import type { Types } from '../../model/types.js';

/** What is known of a value before any data arrives. */
export interface Shape {
  /** The types that it may have. */
  readonly types: readonly Type[];
  /** Whether it may also be something else, such as untyped JSON. Then no use of it can be called wrong. */
  readonly open?: boolean;
  /** Whether a rule made it, so that it is of no subtype. */
  readonly exact?: boolean;
  /** Whether it may be several items. */
  readonly many?: boolean;
  /** Its text, where the map spells that out. */
  readonly literal?: string;
  /** Of a union or the branches of `iif()`: those of its texts that the map spells out. */
  readonly literals?: readonly string[];
  /** The element that holds it. */
  readonly element?: Element;
}

export const anything: Shape = { types: [], open: true };

/** What follows a mistake. It gives no further findings, and adds nothing to what a group is called with. */
export const nothing: Shape = { types: [] };

export function isKnown({ types, open }: Shape): boolean {
  return types.length > 0 && !open;
}

export function literalsOf({ literal, literals = [] }: Shape): readonly string[] {
  return literal === undefined ? literals : [literal];
}

export function either(shapes: readonly Shape[]): Shape {
  if (shapes.length === 1 && shapes[0]) return shapes[0];
  return {
    types: [...new Set(shapes.flatMap(({ types }) => types))],
    open: shapes.some(({ open }) => open),
    many: shapes.some(({ many }) => many),
  };
}

/** A type's name for a message, or those of several. */
export function describeTypes(types: readonly Type[]): string {
  const names = [...new Set(types.map(({ path }) => path))];
  if (names.length > 6) return `${names.slice(0, 5).join(', ')} or one of ${names.length - 5} more`;
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : names.join('');
}

/** What a name means in one type. */
export interface Place {
  readonly owner: Type;
  /** Absent for `value` on a primitive, which is its text. */
  readonly element?: Element;
  /** The type that a name such as `valueQuantity` picks. */
  readonly named?: Type;
}

function placesIn(owners: readonly Type[], name: string): Place[] {
  return owners.flatMap((owner): Place[] => {
    const element = owner.element(name);
    if (element) return [{ owner, element }];
    if (owner.primitive && name === 'value') return [{ owner }];
    const member = owner.choice(name);
    return member ? [{ owner, element: member.element, named: member.type }] : [];
  });
}

const coreSubtypes = perType((base): Type[] => {
  const core = coreTypes(base.release);
  return core.names.map((name) => core.get(name)).filter((type) => type !== base && type.isA(base.url));
});

/** The types that may stand where one is declared: any resource for Resource, and in CDA what `xsi:type` may name. */
export function subtypesOf(type: Type, types: Types): readonly Type[] {
  if (type.facts.inline) return [];
  if (type.kind === 'logical') return types.models().filter((model) => model !== type && model.isA(type.url));
  return type.facts.abstract ? coreSubtypes(type) : [];
}

/** The places that a name has in a value. Subtypes count only if the declared types have none. */
export function findPlaces(shape: Shape, written: string, types: Types): Place[] {
  const name = written.replace(/\[x]$/, '');
  const own = placesIn(shape.types, name);
  if (own.length > 0 || shape.exact) return own;
  return placesIn([...new Set(shape.types.flatMap((type) => subtypesOf(type, types)))], name);
}

/** The values that these places hold. */
export function shapeIn(places: readonly Place[]): Shape {
  return either(
    places.map(({ owner, element, named }): Shape => {
      if (!element) return { types: [coreTypes(owner.release).get('string')] };
      const open = !named && (element.missingTypes.length > 0 || element.types.length === 0);
      return { types: named ? [named] : element.types, open, many: element.repeats && element.facts.max > 1, element };
    }),
  );
}

export function elementNames({ types }: Shape): string[] {
  const ofChoice = (element: Element): string[] => (element.choice ? element.members.map(({ name }) => name) : []);
  return types.flatMap(({ elements, primitive }) => [
    ...(primitive ? ['value'] : []),
    ...elements.flatMap((element) => [element.name, ...ofChoice(element)]),
  ]);
}

/** Why a name that has no place in a value is wrong, unless it cannot be told. */
export function missingElement(shape: Shape, name: string): string | undefined {
  if (!isKnown(shape)) return undefined;
  const hint = didYouMean(name, elementNames(shape));
  // Element and its like also stand for every type that a resource defines in place.
  const isVague =
    !shape.exact && shape.types.some(({ kind, facts }) => kind === 'complex' && facts.abstract && !facts.inline);
  if (isVague && !hint) return undefined;
  return `${describeTypes(shape.types)} has no element "${name}".${hint}`;
}
