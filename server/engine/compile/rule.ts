import type { Rule, Target } from '../../language/structure-map.js';
import type { Step } from '../run.js';
import { bind, findVariable, newSlot, siteOf, type Scope } from '../scope.js';
import { compileCall } from './call.js';
import { compileDefaultMapping, isSimpleForm } from './default-mapping.js';
import { isBareTarget } from './loose.js';
import { compileSource } from './source.js';
import { compileTarget } from './target.js';

/** Steps in order. Most lists are short, and a short one needs no loop. */
export function sequence(steps: readonly Step[]): Step {
  const [first, second] = steps;
  if (!first) return () => undefined;
  if (!second) return first;
  if (steps.length === 2) {
    return (frame) => {
      first(frame);
      second(frame);
    };
  }
  return (frame) => {
    for (const step of steps) step(frame);
  };
}

/** Gives each `share` of these rules a slot, which starts with the item that the enclosing scope shares, if any. */
export function withShares(outer: Scope, rules: readonly Rule[]): { scope: Scope; steps: Step[] } {
  const shared = rules.flatMap(({ targets }) => targets).filter(({ listModes }) => listModes.includes('share'));
  let scope = outer;
  const steps = Array.from(new Set(shared.map(({ listRuleId }) => listRuleId ?? '')), (name): Step => {
    const inherited = findVariable(outer, name, 'share')?.slot;
    const slot = newSlot(scope);
    scope = bind(scope, { name, kind: 'share', slot });
    return ({ slots }) => {
      slots[slot] = inherited === undefined ? undefined : slots[inherited];
    };
  });
  return { scope, steps };
}

export function compileRules(rules: readonly Rule[], scope: Scope): Step[] {
  return rules.map((rule) => compileSources(rule, 0, { ...scope, rule, nesting: scope.nesting + 1 }));
}

/** Several sources are nested loops: a later one may start from an earlier one's item, and stays with that item. */
function compileSources(rule: Rule, index: number, scope: Scope): Step {
  const source = rule.sources[index];
  if (!source) return compileFiring(rule, scope);
  return compileSource(source, scope, (inner) => compileSources(rule, index + 1, inner));
}

/** Targets left to right, then the calls, then the nested rules. */
function compileFiring(rule: Rule, fired: Scope): Step {
  const steps: Step[] = fired.program.options.traced ? [traceFiring(rule, fired)] : [];
  let scope = fired;
  for (const target of rule.targets) {
    if (isSimpleForm(rule, target, scope)) {
      steps.push(compileDefaultMapping(target, scope));
    } else {
      const compiled = compileTarget(target, scope);
      steps.push(compiled.step);
      scope = compiled.scope;
    }
  }
  if (dropsItsSource(rule, fired)) steps.push(compileDropWarning(rule));
  steps.push(...rule.dependents.map((dependent) => compileCall(dependent, scope)));
  const nested = withShares(scope, rule.rules);
  return sequence([...steps, ...nested.steps, ...compileRules(rule.rules, nested.scope)]);
}

/** `src.a as a -> tgt.b;` looks like a copy, but makes an empty element, which is removed at the end. */
function dropsItsSource(rule: Rule, scope: Scope): boolean {
  const writesNothing = (target: Target): boolean =>
    isBareTarget(rule, target) && !target.listModes.includes('share') && !isSimpleForm(rule, target, scope);
  return rule.sources[0]?.element !== undefined && rule.targets.length > 0 && rule.targets.every(writesNothing);
}

function compileDropWarning({ targets: [target] }: Rule): Step {
  const message = `The rule gives "${target?.element}" no value with "=", so this item was left out.`;
  return ({ session }) => session.warn(message);
}

function traceFiring(rule: Rule, scope: Scope): Step {
  const site = siteOf(scope, rule);
  // A rule that writes a value because a primitive is there has read it, whether or not it uses its text.
  const writesValue = rule.targets.some(({ transform }) => transform !== undefined && transform !== 'create');
  const readsItem = writesValue && rule.sources.some(({ element }) => element !== undefined);
  return (frame) => {
    const { tracer } = frame.session;
    const item = frame.slots[site.itemSlot];
    frame.site = site;
    if (readsItem && item) tracer?.read(item, false);
    tracer?.enter(frame, scope.variables, scope.nesting);
  };
}
