import type { Rule, Target } from '../../language/structure-map.js';
import { isBareTarget } from '../compile/loose.js';
import { defaultRoute } from '../default-route.js';
import { outsideBinding } from './bindings.js';
import {
  ask,
  bind,
  caution,
  error,
  findBinding,
  readableKinds,
  report,
  requireBinding,
  type At,
  type Binding,
  type Context,
} from './context.js';
import { describePlace, misfit, typesAt } from './fit.js';
import { requirePlaces, stepsOf } from './names.js';
import { newOutput } from './required.js';
import { describeTypes, isKnown, nothing, type Shape } from './shape.js';
import { createdFor, fill, ownType, type Slot, type Written } from './slot.js';
import { checkValue, type Value } from './value.js';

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
  checkUnitAsName(target, rule, slot, context);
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
  if (target.variable === undefined)
    report(
      context,
      at,
      caution('business-rule', 'This value goes nowhere. Write it to an element, or name it with "as".'),
    );
  const loops = context.loops.length;
  const item = context.item?.shape ?? nothing;
  if (!value.empty) return { shape: { ...value.shape, many: false }, loops };
  if (value.shape === nothing && isKnown(item) && !item.types.some((type) => createdFor(type, context))) {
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
  checkEarlyCopy(target, context);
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

/** `create('Patient') as p, entry.resource = p`, before anything is written to `p`. */
function checkEarlyCopy({ transform, parameters: [part] }: Target, context: Context): void {
  if (transform !== 'copy' || part?.kind !== 'variable') return;
  const { output, shape } = findBinding(context, part.name, readableKinds(context)) ?? {};
  if (!output || !shape || !context.roots.includes(output)) return;
  if (output.complete || output.children.size > 0 || output.passedTo.length > 0) return;
  const message = `"${part.name}" is still empty, and what is written to it later does not reach this copy. Create it in place: = create('${describeTypes(shape.types)}') as ${part.name}.`;
  report(context, { part }, caution('business-rule', message));
}

/** In `tgt.value = 5 'mg';` the unit is the name of the rule. */
function checkUnitAsName(target: Target, rule: Rule, { places }: Slot, context: Context): void {
  if (target.transform !== 'copy' || rule.autoNamed || target !== rule.targets.at(-1)) return;
  if (!places.flatMap(typesAt).some((type) => type.isA('Quantity'))) return;
  const { parsed } = context.map;
  const [value, name] = [parsed.locate(target, 'transform'), parsed.locate(rule, 'name')];
  if (!value || !name || !/^-?[\d.]+\s*'$/.test(parsed.text().slice(value.start, name.start + 1))) return;
  const message = `'${rule.name}' is read as the name of the rule, and not as a unit. A quantity goes between parentheses.`;
  report(context, { part: rule, field: 'name' }, caution('value', message));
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
