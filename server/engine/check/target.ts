import type { Rule, Target } from '../../language/structure-map.js';
import type { Type } from '../../model/type.js';
import { isBareTarget } from '../compile/loose.js';
import { defaultRoute } from '../default-route.js';
import { soleType } from '../type-choice.js';
import { outsideBinding } from './bindings.js';
import { ask, bind, caution, error, report, requireBinding, type At, type Binding, type Context } from './context.js';
import { describePlace, misfit, storedType, typesAt } from './fit.js';
import { requirePlaces, stepsOf } from './names.js';
import { childOutput, newOutput, type Output } from './required.js';
import { anything, isKnown, nothing, shapeIn, type Place, type Shape } from './shape.js';
import { checkValue, type Value } from './value.js';

/** A node of the output. */
type Written = Pick<Binding, 'shape' | 'output' | 'loops'>;

/** An element in a node of the output. */
interface Slot {
  readonly holder: Written;
  readonly name: string;
  readonly places: readonly Place[];
  readonly at: At;
}

/** Checks a target, and gives the context of what follows it. */
export function checkTarget(target: Target, rule: Rule, context: Context): Context {
  const written = write(target, rule, context);
  return target.variable === undefined ? context : bind(context, { ...written, name: target.variable, kind: 'target' });
}

function write(target: Target, rule: Rule, context: Context): Written {
  const start =
    target.context === undefined
      ? undefined
      : requireBinding(context, { part: target, field: 'context' }, target.context, ['target']);
  let slot: Slot | undefined;
  for (const { name, at } of stepsOf(target)) {
    const holder = slot
      ? fill(slot, { shape: nothing, empty: true }, context, context.check.loose)
      : (start ?? { shape: nothing });
    slot = { holder, name, at, places: requirePlaces(context, at, holder.shape, name) };
  }
  const value = checkValue(target, context);
  if (!slot) return writeWithoutElement(target, start, value, context);
  if (mapsByDefault(target, rule, context)) return mapByDefault(slot, context);
  if (isBareTarget(rule, target) && isKnown(context.item?.shape ?? nothing) && !target.listModes.includes('share')) {
    const message = `This writes nothing. Give "${slot.name}" a value with "=", or name it with "as" and fill it.`;
    report(context, slot.at, caution('business-rule', message));
  }
  if (isBareTarget(rule, target)) return fill(slot, { shape: nothing }, context, false);
  checkWrite(target, slot, value, context);
  return fill(
    slot,
    value,
    context,
    target.listModes.some((mode) => mode === 'share' || mode === 'single'),
  );
}

function writeWithoutElement(target: Target, start: Binding | undefined, value: Value, context: Context): Written {
  const at = { part: target, field: 'transform' };
  if (target.context !== undefined) {
    if (start?.output && target.transform !== undefined) start.output.complete = true;
    return start ?? { shape: nothing };
  }
  const loops = context.loops.length;
  if (!value.empty) return { shape: { ...value.shape, many: false }, loops };
  if (value.shape === nothing && !context.item?.shape.types.some((type) => createdFor(type, context))) {
    report(context, at, error('required', 'create() needs a type here, because it has no target element.'));
  }
  const output = newOutput(value.shape, context, at);
  context.roots.push(output);
  return { shape: value.shape, output, loops };
}

/** `src.a -> tgt.b;`, and the forms that mean the same. */
function mapsByDefault(target: Target, rule: Rule, { check, item }: Context): boolean {
  const [source, second] = rule.sources;
  if (!source || second) return false;
  if (isBareTarget(rule, target))
    return (
      source.context === '@expression' || item?.kind === 'implicit' || (check.loose && !isKnown(item?.shape ?? nothing))
    );
  const isAlone = rule.targets.length === 1 && rule.dependents.length + rule.rules.length === 0;
  const hasVariables = source.variable !== undefined && target.variable !== undefined;
  return isAlone && hasVariables && target.transform === 'create' && target.parameters.length === 0;
}

function ownType({ owner, element, named }: Place): Type | undefined {
  return named ?? (element ? ask(() => soleType(element)).answer : owner);
}

function createdFor(source: Type, { map }: Context): Type | undefined {
  return ask(() => map.findDefaultGroup(source)).answer?.targetType;
}

function mapByDefault(slot: Slot, context: Context): Written {
  const { map, check, item } = context;
  const { shape = nothing } = item ?? {};
  const places = slot.places.filter((place) => typesAt(place).length > 0);
  // An abstract type stands for subtypes, and a missing import may hold the group.
  const judged = isKnown(shape) && places.length > 0 && !map.missingImportsNote() && check.skippedNames.size === 0;
  const types = judged ? shape.types.filter(({ facts }) => !facts.abstract || facts.inline) : [];
  const routes = types.map((type) =>
    places.map((place) => ask(() => defaultRoute(type, place.element, ownType(place), map, check.loose))),
  );
  const refusals = routes
    .filter((tried) => tried.every(({ refusal }) => refusal))
    .map(([first]) => first?.refusal?.message ?? '');
  if (refusals[0]) {
    const more = refusals.length > 1 ? ` The same goes for ${refusals.length - 1} more of the source's types.` : '';
    report(
      context,
      slot.at,
      (refusals.length === shape.types.length ? error : caution)('not-found', refusals[0] + more),
    );
  }
  const isCopy = routes.length > 0 && routes.flat().every(({ answer }) => answer && !answer.group);
  if (isCopy) checkCopy(slot, { shape }, slot.at, context);
  checkLoop(slot, shape, context);
  return fill(slot, { shape: nothing }, context, false);
}

function checkWrite(target: Target, slot: Slot, value: Value, context: Context): void {
  const { places } = slot;
  const [place] = places;
  if (!place || slot.holder.shape.open) return;
  const at = target.transform === undefined ? slot.at : { part: target, field: 'transform' };
  checkCopy(slot, value, at, context);
  const castsToOwnType = target.transform === 'cast' && target.parameters.length === 1;
  if (castsToOwnType && !places.some((one) => ownType(one)?.primitive)) {
    report(
      context,
      at,
      error('required', `cast() needs a type here, because ${describePlace(place)} has no single primitive type.`),
    );
  }
  if (value.empty) return;
  if (value.shape.many && holdsOne(slot)) {
    const message = `This may give several values, but ${describePlace(place)} holds one, and the run would fail. Pick one, as first() does.`;
    report(context, at, caution('business-rule', message));
  }
  const isConstant = target.parameters.every(({ kind }) => kind === 'literal') || value.shape.literal !== undefined;
  if (!isConstant) checkLoop(slot, value.shape, context);
}

function checkCopy({ places, holder }: Slot, value: Value, at: At, context: Context): void {
  const bindings = places.map(
    ({ owner, element = holder.shape.element }) => element && outsideBinding(context, owner, element, value),
  );
  const finding = misfit(places, value.shape) ?? (bindings.every(Boolean) ? bindings[0] : undefined);
  if (finding) report(context, at, finding);
}

function holdsOne({ places, holder }: Slot): boolean {
  return places.length > 0 && !holder.shape.open && places.every(({ element }) => !element?.repeats);
}

function checkLoop(slot: Slot, { literal }: Shape, context: Context): void {
  const [place] = slot.places;
  const list = context.loops.at(-1);
  if (!place || literal !== undefined || !holdsOne(slot) || context.loops.length <= (slot.holder.loops ?? Infinity))
    return;
  const message = `${list} may have several items, but ${describePlace(place)} holds one, so each overwrites the last. Pick one with "first" or "where".`;
  report(context, slot.at, caution('business-rule', message));
}

/** Notes a write, and gives the node that it leaves in the element. */
function fill(slot: Slot, value: Value, context: Context, reuses: boolean): Written {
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
  const creates = 'transform' in part && part.transform === 'create';
  if (creates && !isKnown(item?.shape ?? nothing)) return [];
  const types = creates ? (item?.shape.types ?? []).flatMap((type) => createdFor(type, context) ?? []) : [];
  const [place] = places;
  if (types.length > 0 || !place || places.some((one) => ownType(one) ?? typesAt(one).length === 0)) return types;
  // An element that does not repeat may have got its type from another rule.
  const assigns = (rule: Rule): boolean =>
    rule.rules.some(assigns) ||
    rule.targets.some((one) => one !== part && one.transform !== undefined && one.element?.includes(name));
  if (place.element?.repeats || !map.map.groups.some(({ rules }) => rules.some(assigns))) {
    const example = `= create('${place.element?.choice ? typesAt(place)[0]?.name : 'Type'}')`;
    report(context, at, error('required', `${describePlace(place)} takes several types. Say which, with ${example}.`));
  }
  return [];
}
