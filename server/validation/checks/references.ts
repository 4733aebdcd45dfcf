import { resolveReference } from '../../fhirpath/references.js';
import { childNamed, childText, type Node } from '../../model/node.js';
import type { Type } from '../../model/type.js';
import { lastSegment } from '../../model/type-outline.js';
import { isUnknown, type Plan } from '../plan/plan.js';
import type { Rulebook } from '../plan/rulebook.js';
import { blame, distinctBy, type Check, type CheckCompiler, type Run } from '../run.js';
import { chooseProfile } from './profiles.js';

export const restfulUrl = /(?:^|\/)([A-Z][A-Za-z]+)\/[A-Za-z0-9.-]{1,64}(?:\/_history\/[A-Za-z0-9.-]{1,64})?$/;
const searchUrl = /^([A-Z][A-Za-z]+)\?/;

function referenceOf(node: Node): Node | undefined {
  return node.type.name === 'CodeableReference' ? childNamed(node, 'reference') : node;
}

/** The resource that a reference leads to, if it is contained or in the same Bundle. */
export function targetOf(node: Node, run: Run): Node | undefined {
  const reference = referenceOf(node);
  const scope = { catalog: run.rules.catalog, inMap: false };
  const target = reference && resolveReference(reference, scope, { slots: [], session: run.session });
  // The resolver also finds definitions in the catalog, which are not part of the document.
  return target?.parent || target === run.session.root ? target : undefined;
}

function resourceType(name: string | undefined, { catalog }: Rulebook): Type | undefined {
  const type = name === undefined ? undefined : catalog.types.core.find(name);
  return type?.kind === 'resource' ? type : undefined;
}

/** The types that a reference itself gives its target: in its URL, and in `type`. */
export function statedTargetTypes(node: Node, rules: Rulebook): Type[] {
  const reference = referenceOf(node);
  if (!reference) return [];
  const url = childText(reference, 'reference') ?? '';
  const names = [(searchUrl.exec(url) ?? restfulUrl.exec(url))?.[1], childText(reference, 'type')];
  return names.flatMap((name) => resourceType(name, rules) ?? []);
}

const checkAgreement: Check = (node, run) => {
  const stated = statedTargetTypes(node, run.rules);
  const names = new Set([targetOf(node, run)?.type ?? [], stated].flat().map(({ name }) => name));
  if (names.size > 1) run.error(node, 'structure', `The reference is to both ${[...names].join(' and ')}.`);
  const [, name] = /^(\w+)\/[^/]+$/.exec(childText(node, 'reference') ?? '') ?? [];
  if (name !== undefined && run.rules.release !== '3.0' && !resourceType(name, run.rules)) {
    run.error(node, 'structure', `The reference names ${name}, which is not a resource type.`);
  }
};

export const referenceTargets: CheckCompiler = ({ plans, type, rules }) => {
  if (type.name !== 'Reference' && type.name !== 'CodeableReference') return [];
  const targetsOf = (plan: Plan): readonly string[] => rules.typeRule(plan, type)?.targetProfiles ?? [];
  const limiting = plans.filter((plan) => targetsOf(plan).length > 0);
  return [
    ...(type.name === 'Reference' ? [checkAgreement] : []),
    ...distinctBy(limiting, (plan) => targetsOf(plan).join()).map((plan) => targetCheck(plan, targetsOf(plan), rules)),
  ];
};

function targetCheck(plan: Plan, urls: readonly string[], rules: Rulebook): Check {
  const targets = urls.map((url) => ({ url, type: rules.type(url) }));
  const missing = targets.find(({ type }) => !type);
  const allowed = [...new Set(targets.map(({ url, type }) => type?.name ?? lastSegment(url)))].join(', ');
  return (node, run) => {
    const target = targetOf(node, run);
    const type = target?.type ?? statedTargetTypes(node, rules)[0];
    if (!type) return;
    const fitting = targets.filter((one) => one.type && type.isA(one.type.name));
    if (fitting.length === 0) {
      if (missing) run.unchecked(node, `the profile ${missing.url} is not loaded`);
      else
        run.error(
          node,
          'structure',
          `${plan.path} cannot refer to ${type.name}. It takes ${allowed}${blame(plan, rules)}.`,
        );
      return;
    }
    // A trial that followed every reference would judge a resource by all that it can reach.
    if (!target || run.isTrial || fitting.some((one) => one.type?.url === one.url)) return;
    const candidates = [...fitting, ...(missing ? [missing] : [])].map(({ url }) => url);
    const profile = chooseProfile(target, candidates, run);
    const faults = profile ? run.trial(target, profile) : [];
    if (isUnknown(faults)) run.unchecked(node, faults.unknown);
    else for (const fault of faults) run.report(fault);
  };
}
