import type { Dependent, Input, Parameter, Rule } from '../../language/structure-map.js';
import { counted } from '../../model/counted.js';
import type { Type } from '../../model/type.js';
import type { LinkedGroup } from '../group-index.js';
import {
  ask,
  caution,
  error,
  findBinding,
  readableKinds,
  report,
  requireBinding,
  resolve,
  type Binding,
  type Context,
} from './context.js';
import { declaredTypes } from './names.js';
import { describeTypes, isKnown, nothing, type Shape } from './shape.js';
import { checkSource } from './source.js';
import { checkTarget } from './target.js';
import { checkParameter } from './value.js';

/** Checks a group, in a context that holds its inputs. */
export function checkGroup(linked: LinkedGroup, context: Context): void {
  checkParent(linked, context);
  checkRules(linked.group.rules, context);
}

function checkRules(rules: readonly Rule[], outer: Context): void {
  for (const rule of rules) {
    let context: Context = { ...outer, rule };
    if (isBareExpression(rule)) {
      const message = 'This rule has no "->", so it only reads. To write a value: src -> tgt.element = value;';
      report(context, { part: rule }, caution('business-rule', message));
    }
    for (const source of rule.sources) context = checkSource(source, context);
    for (const target of rule.targets) context = checkTarget(target, rule, context);
    for (const dependent of rule.dependents) checkCall(dependent, context);
    checkRules(rule.rules, context);
  }
}

/** `tgt.active = true;` parses, as a comparison. */
function isBareExpression({ sources, targets, dependents, rules }: Rule): boolean {
  const onlyReads = targets.length + dependents.length + rules.length === 0;
  return (
    onlyReads && sources.every(({ context, check, logMessage }) => context === '@expression' && !check && !logMessage)
  );
}

/** What a group is given for one of its inputs. */
type Given = Pick<Binding, 'shape' | 'output'>;

function pass(callee: LinkedGroup, given: ReadonlyMap<string, Given>, { check }: Context): void {
  const outputOf = check.call(callee, new Map(Array.from(given, ([name, { shape }]) => [name, shape])));
  for (const [name, { output }] of given) output?.passedTo.push(() => outputOf(name));
}

/** A group that is not known may write anything. */
function giveUp(bindings: readonly (Given | undefined)[]): void {
  for (const binding of bindings) if (binding?.output) binding.output.complete = true;
}

/** The parent's rules run in the scope of its heir, so their inputs match by name. */
function checkParent({ group, map }: LinkedGroup, context: Context): void {
  const name = group.extends;
  if (name === undefined) return;
  const at = { part: group, field: 'extends' };
  const parent = resolve(context, at, name, () => map.group(name));
  if (!parent) return giveUp(context.variables);
  const lineage = new Set([parent]);
  for (const {
    group: { extends: next },
    map: holder,
  } of lineage) {
    lineage.add((next === undefined ? undefined : ask(() => holder.findGroup(next)).answer) ?? parent);
  }
  if ([...lineage].some((ancestor) => ancestor.group === group)) {
    report(context, at, error('invalid', `The group ${group.name} extends itself.`));
  }
  const given = new Map<string, Given>();
  for (const input of parent.group.inputs) {
    const own = findBinding(context, input.name, input.mode === 'target' ? ['target'] : ['source', 'target']);
    if (own) given.set(input.name, own);
    else if (parent.group.rules.some((rule) => startsFrom(rule, input))) {
      const message = `The rules of ${name} use its ${input.mode} "${input.name}", so ${group.name} needs an input of that name.`;
      report(context, at, error('not-found', message));
    }
  }
  pass(parent, given, context);
}

function startsFrom(rule: Rule, input: Input): boolean {
  const parts = input.mode === 'source' ? rule.sources : rule.targets;
  return parts.some(({ context }) => context === input.name) || rule.rules.some((nested) => startsFrom(nested, input));
}

function checkCall(dependent: Dependent, context: Context): void {
  const { name, parameters } = dependent;
  const at = { part: dependent, field: 'name' };
  const callee = resolve(context, at, name, () => context.map.group(name));
  const inputs = callee?.group.inputs.length === parameters.length ? callee.group.inputs : undefined;
  const given = parameters.map((parameter, index) => checkArgument(parameter, inputs?.[index], context));
  if (callee && !inputs) {
    const names = callee.group.inputs.map((input) => input.name);
    const message = `The group ${name} takes ${counted(names.length, 'argument')} (${names.join(', ')}), but is given ${parameters.length}.`;
    report(context, at, error('invalid', message));
    pass(callee, new Map(), context);
  }
  if (!callee || !inputs) return giveUp(given);
  inputs.forEach((input, index) => {
    const declared = declaredTypes({ ...context, map: callee.map }, input);
    const { shape = nothing } = given[index] ?? {};
    if (declared.length === 0 || !isKnown(shape) || shape.types.some((type) => isLike(type, declared))) return;
    const message = `The group ${name} declares "${input.name}" as ${describeTypes(declared)}, but is given ${describeTypes(shape.types)}.`;
    report(context, { part: parameters[index] ?? dependent }, caution('value', message));
  });
  pass(callee, new Map(inputs.map((input, index) => [input.name, given[index] ?? { shape: nothing }])), context);
}

function checkArgument(parameter: Parameter, input: Input | undefined, context: Context): Given | undefined {
  // Other engines read even a quoted argument as the name of a variable.
  const quotedName = parameter.kind === 'literal' && parameter.type === 'string' ? parameter.value : undefined;
  const name = parameter.kind === 'variable' ? parameter.name : quotedName;
  if (input?.mode !== 'target') {
    const variable =
      name === undefined
        ? undefined
        : findBinding(context, name, input ? readableKinds(context) : ['target', 'source']);
    return variable && (quotedName === undefined || variable.kind !== 'implicit')
      ? variable
      : { shape: checkParameter(parameter, context) };
  }
  if (name !== undefined) return requireBinding(context, { part: parameter }, name, ['target']);
  report(
    context,
    { part: parameter },
    error('invalid', `The argument for the target "${input.name}" must be a target variable.`),
  );
  return undefined;
}

/** Types of one name count as alike: they are what the author sees, in two models or releases. */
function isLike(type: Type, declared: readonly Type[]): boolean {
  return declared.some((one) => type.isA(one.name) || one.isA(type.url) || (type.primitive && one.primitive));
}

/** The types that an input has for a value, beside the declared ones. No engine checks these, and maps count on that. */
export function typesBeside(declared: readonly Type[], { types }: Shape): readonly Type[] {
  if (!types.some((type) => isLike(type, declared))) return types;
  return types.filter((type) => declared.some(({ name }) => type.isA(name)));
}
