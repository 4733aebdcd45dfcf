import { splitCanonical } from '../../catalog/version.js';
import { isJsonObject, type JsonValue } from '../../model/json.js';
import { childrenNamed, childText, type Node } from '../../model/node.js';
import { isInValueSet } from '../checks/bindings.js';
import { statedTargetTypes, targetOf } from '../checks/references.js';
import { hasValue } from '../checks/values.js';
import { isUnknown, type Discriminator, type Plan, type Unknown } from '../plan/plan.js';
import type { Rulebook } from '../plan/rulebook.js';
import type { Run } from '../run.js';
import { parseSteps, type Step } from './steps.js';
import { every, some, type Verdict } from './verdict.js';

export type Test = (node: Node, run: Run) => Verdict;

/** A search through a slice's definition for what it says at the end of a discriminator's path. */
interface Search {
  readonly type: string;
  readonly rules: Rulebook;
}

const unresolved: Unknown = { unknown: 'the target of the reference is not in the document' };

/** Nothing if the slice says nothing at the discriminator's path. */
export function compileDiscriminator(slice: Plan, { type, path }: Discriminator, rules: Rulebook): Test | undefined {
  const steps = parseSteps(path);
  if (!steps) return () => ({ unknown: `"${path}" is not a path that a discriminator may have` });
  return descend(slice, steps, { type: type === 'pattern' ? 'value' : type, rules });
}

export function fitsPlan(plan: Plan): Test {
  return (node, run) => {
    const faults = run.trial(node, plan);
    return isUnknown(faults) ? faults : (faults[0] ?? true);
  };
}

function descend(plan: Plan, steps: readonly Step[], search: Search): Test | undefined {
  const [step, ...rest] = steps;
  if (search.type === 'value' && plan.value) {
    const test = statedTest(plan.value.json, steps, plan.value.exact);
    if (test) return test;
  }
  const types = step?.kind === 'resolve' ? [] : plan.types;
  const profiles = types.flatMap((type) => type.profiles);
  const throughProfiles = (): Test | undefined => anyProfile(profiles, steps, search);
  if (!step) return endTest(plan, search) ?? throughProfiles();
  if (step.kind === 'resolve') return targetTest(plan, rest, search);
  if (step.kind === 'ofType') {
    const test = descend(plan, rest, search);
    return test && ((node, run) => node.type.isA(step.type) && test(node, run));
  }
  // An extension's URL is that of its definition, which need not be at hand.
  if (search.type === 'value' && step.kind === 'name' && step.name === 'url' && isExtension(plan) && profiles.length) {
    const urls = profiles.map((profile) => splitCanonical(profile).url);
    return (node) => urls.includes(childText(node, 'url') ?? '');
  }
  return childTest(plan, step, rest, search) ?? throughProfiles();
}

function isExtension({ types }: Plan): boolean {
  return types[0]?.code === 'Extension';
}

type ChildStep = Extract<Step, { kind: 'name' | 'extension' }>;

function itemsAt(node: Node, step: ChildStep): readonly Node[] {
  if (step.kind === 'name') return childrenNamed(node, step.name);
  return childrenNamed(node, 'extension').filter((extension) => childText(extension, 'url') === step.url);
}

/** The definitions that items at a step must meet: the element's own, and those of its required slices. */
function plansAt({ children }: Plan, step: ChildStep): Plan[] {
  const child = children.get(step.kind === 'name' ? step.name : 'extension');
  if (!child) return [];
  if (step.kind === 'name') return [child, ...child.slices.filter(({ min }) => min > 0 || child.path.endsWith('[x]'))];
  return child.slices.filter(
    (slice) =>
      slice.children.get('url')?.value?.json === step.url ||
      slice.types[0]?.profiles.some((profile) => splitCanonical(profile).url === step.url),
  );
}

function childTest(plan: Plan, step: ChildStep, rest: readonly Step[], search: Search): Test | undefined {
  const plans = plansAt(plan, step);
  if (search.type === 'exists' && rest.length === 0) {
    const stated = plans.find(
      ({ min, max, sliceName }) => min > 0 || (max === 0 && (!sliceName || step.kind !== 'name')),
    );
    return stated && ((node) => itemsAt(node, step).length > 0 === stated.min > 0);
  }
  if (plans[0]?.max === 0) return (node) => itemsAt(node, step).length === 0;
  const tests = plans.flatMap((child) => descend(child, rest, search) ?? []);
  if (tests.length === 0) return undefined;
  // The slices of a choice are alternatives, where those of a list are all required.
  const combine = plans[0]?.path.endsWith('[x]') && search.type === 'value' ? some : every;
  const absentFits = search.type === 'exists' && forbids(plans, rest);
  return (node, run) => {
    const items = itemsAt(node, step);
    if (absentFits) return every(items, (item) => every(tests, (test) => test(item, run)));
    return combine(tests, (test) => some(items, (item) => test(item, run)));
  };
}

function forbids(plans: readonly Plan[], [step, ...rest]: readonly Step[]): boolean {
  if (!step) return plans.some(({ max }) => max === 0);
  if (step.kind === 'resolve') return false;
  return forbids(step.kind === 'ofType' ? plans : plans.flatMap((plan) => plansAt(plan, step)), rest);
}

/** The test for the part of a fixed value or pattern that the steps lead to. */
function statedTest(json: JsonValue, [step, ...rest]: readonly Step[], exact: boolean): Test | undefined {
  if (!step) return (node) => hasValue(node, json, exact);
  if (step.kind === 'ofType') return statedTest(json, rest, exact);
  if (step.kind !== 'name' || !isJsonObject(json)) return undefined;
  const tests = [json[step.name] ?? []].flat().flatMap((value) => statedTest(value, rest, exact) ?? []);
  if (tests.length === 0) return undefined;
  return (node, run) => every(tests, (test) => some(itemsAt(node, step), (item) => test(item, run)));
}

function endTest(plan: Plan, { type, rules }: Search): Test | undefined {
  if (type === 'value') {
    const { requiredValueSet } = plan;
    if (statesValues(plan)) return valuesBelow(plan, { type, rules });
    return requiredValueSet === undefined ? undefined : (node) => isInValueSet(node, requiredValueSet, rules);
  }
  if (type === 'exists' || plan.types.length === 0) return undefined;
  return (node, run) => {
    const profiles = rules.typeRule(plan, node.type)?.profiles;
    if (!profiles || type === 'type' || profiles.length === 0) return profiles !== undefined;
    return some(profiles, (url) => fitsProfile(node, url, run));
  };
}

function statesValues({ children }: Plan): boolean {
  const isStated = (plan: Plan): boolean => plan.value !== undefined || statesValues(plan);
  return [...children.values()].some(
    (child) => isStated(child) || child.slices.some((one) => one.min > 0 && isStated(one)),
  );
}

/** A slice may give its value part by part, as `system` and `code`, in place of one pattern. */
function valuesBelow(plan: Plan, search: Search): Test {
  const tests = [...plan.children].flatMap(([name, child]) =>
    child.value || child.slices.length > 0 || statesValues(child)
      ? (childTest(plan, { kind: 'name', name }, [], search) ?? [])
      : [],
  );
  return (node, run) => every(tests, (test) => test(node, run));
}

function fitsProfile(node: Node, url: string, run: Run): Verdict {
  const profile = run.rules.profile(url);
  if (isUnknown(profile)) return profile;
  return run.rules.isA(node.type, url) && fitsPlan(profile.root)(node, run);
}

function anyProfile(urls: readonly string[], steps: readonly Step[], search: Search): Test | undefined {
  const tests = urls.flatMap((url): Test | [] => {
    const profile = search.rules.profile(url);
    return isUnknown(profile) ? () => profile : (descend(profile.root, steps, search) ?? []);
  });
  return tests.length === 0 ? undefined : (node, run) => some(tests, (test) => test(node, run));
}

function targetTest(plan: Plan, steps: readonly Step[], search: Search): Test | undefined {
  const { rules } = search;
  const urls = plan.types.flatMap(({ targetProfiles }) => targetProfiles);
  const types = urls.map((url) => rules.type(url));
  const byType = steps.length === 0 && search.type === 'type';
  const test: Test | undefined =
    steps.length === 0
      ? (target, run) => some(urls, (url) => fitsProfile(target, url, run))
      : anyProfile(urls, steps, search);
  if (!test || urls.length === 0) return undefined;
  return (node, run) => {
    const target = targetOf(node, run);
    const type = target?.type ?? statedTargetTypes(node, rules)[0];
    // The type alone often decides, and a reference tells that even without its target.
    const typeFits = type && types.some((one) => one && type.isA(one.name));
    if (typeFits === false && !types.includes(undefined)) return false;
    if (typeFits && byType) return true;
    return target ? test(target, run) : unresolved;
  };
}
