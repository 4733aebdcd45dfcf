import type { Rule } from '../../language/structure-map.js';
import type { Type } from '../../model/type.js';
import { defaultType, soleType } from '../type-choice.js';
import { ask, error, report, type At, type Binding, type Context } from './context.js';
import { describePlace, storedType, typesAt } from './fit.js';
import { childOutput, newOutput, type Output } from './required.js';
import { anything, isKnown, nothing, shapeIn, type Place, type Shape } from './shape.js';
import type { Value } from './value.js';

/** A node of the output. */
export type Written = Pick<Binding, 'shape' | 'output' | 'loops'>;

/** An element in a node of the output. */
export interface Slot {
  readonly holder: Written;
  readonly name: string;
  readonly places: readonly Place[];
  readonly at: At;
}

/** The type that an element has whatever is written to it, if there is one. */
export function ownType({ owner, element, named }: Place): Type | undefined {
  return named ?? (element ? ask(() => soleType(element)).answer : owner);
}

/** The type that the `<<type+>>` group for a source type creates. */
export function createdFor(source: Type, { map }: Context): Type | undefined {
  return ask(() => map.findDefaultGroup(source)).answer?.targetType;
}

/** Notes a write, and gives the node that it leaves in the element. */
export function fill(slot: Slot, value: Value, context: Context, reuses: boolean): Written {
  const { holder, name, places, at } = slot;
  const repeats = places.some(({ element }) => element?.repeats);
  const shape = holder.shape.open
    ? value.shape === nothing
      ? anything
      : value.shape
    : writtenShape(slot, value, context);
  const output: Output = { ...newOutput(shape, context, at), complete: !value.empty, shared: reuses || !repeats };
  if (holder.output) childOutput(holder.output, places[0]?.element?.name ?? name, output);
  return { shape, output, loops: repeats ? context.loops.length : holder.loops };
}

function writtenShape(slot: Slot, value: Value, context: Context): Shape {
  const { places } = slot;
  const declared = { ...shapeIn(places), many: false };
  const own = places.map(ownType);
  const given =
    value.empty && value.shape === nothing && !own.every(Boolean) ? impliedTypes(slot, context) : value.shape.types;
  const stored = places.flatMap((place, index) =>
    given.length > 0 ? given.map((type) => storedType(place, type)) : [own[index]],
  );
  if (value.shape.open || !stored.every((type) => type !== undefined)) return declared;
  return {
    ...declared,
    types: [...new Set(stored)],
    exact: value.empty && (given.length > 0 || stored.every(({ kind }) => kind !== 'logical')),
  };
}

/** The types that an element with several gets from a target that names none. */
function impliedTypes({ places, name, at }: Slot, context: Context): Type[] {
  const { part } = at;
  const { item, map } = context;
  const [place] = places;
  if (!place || places.some((one) => ownType(one) ?? typesAt(one).length === 0)) return [];
  if ('transform' in part && part.transform === 'create') {
    const { shape = nothing } = item ?? {};
    const created = shape.types.flatMap((type) => createdFor(type, context) ?? []);
    const types = created.filter((type) => places.some((one) => storedType(one, type)));
    const mayBeOther = !isKnown(shape) || shape.types.some(({ facts }) => facts.abstract && !facts.inline);
    if (types.length > 0 || (mayBeOther && hasCreatingGroups(context))) return types;
  } else if (!place.element?.repeats) {
    // The element may have got its type from another rule.
    const assigns = ({ rules, targets }: Rule): boolean =>
      rules.some(assigns) ||
      targets.some(({ transform, element }) => transform !== undefined && element?.includes(name));
    if (map.map.groups.some(({ rules }) => rules.some(assigns))) return [];
  }
  const fallback = place.element && defaultType(place.element);
  if (fallback) return [fallback];
  const example = `= create('${place.element?.choice ? typesAt(place)[0]?.name : 'Type'}')`;
  report(context, at, error('required', `${describePlace(place)} takes several types. Say which, with ${example}.`));
  return [];
}

function hasCreatingGroups({ map }: Context): boolean {
  return ask(() => map.reachableGroups()).answer?.some(({ group }) => group.typeMode === 'type-and-types') ?? true;
}
