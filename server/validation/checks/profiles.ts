import { childNamed, childrenNamed, type Node } from '../../model/node.js';
import type { Checklist } from '../plan/checklist.js';
import { isUnknown, type Plan, type Profile, type Unknown } from '../plan/plan.js';
import type { Run } from '../run.js';

const alternatives = new WeakMap<Checklist, readonly (readonly string[])[]>();

/** Adds a profile, unless it is one of another type. */
export function withProfile(node: Node, checklist: Checklist, profile: Profile, run: Run): Checklist {
  const type = run.rules.type(profile.url);
  if (type && (node.type.isA(type.url) || node.type.name === type.name)) return checklist.with(profile.root);
  const message = `${profile.url} is a definition of ${type?.name ?? profile.root.path}, but this is ${node.type.name}.`;
  run.error(node, 'structure', message);
  return checklist;
}

/** Adds the profiles that a resource names in `meta.profile`. */
export function withClaimedProfiles(resource: Node, given: Checklist, run: Run): Checklist {
  const meta = childNamed(resource, 'meta');
  let checklist = given;
  for (const claim of meta ? childrenNamed(meta, 'profile') : []) {
    if (!claim.value) continue;
    const profile = run.rules.profile(claim.value);
    if (isUnknown(profile)) run.unchecked(claim, profile.unknown);
    else checklist = withProfile(resource, checklist, profile, run);
  }
  return checklist;
}

/** Where an element's type lists several profiles, adds one that the node fits. */
export function withTypeProfiles(node: Node, given: Checklist, run: Run): Checklist {
  let lists = alternatives.get(given);
  if (!lists) {
    const all = given.plans.map((plan) => run.rules.typeRule(plan, given.type)?.profiles ?? []);
    alternatives.set(given, (lists = all.filter((urls) => urls.length > 1)));
  }
  let checklist = given;
  for (const urls of lists) {
    const plan = chooseProfile(node, urls, run);
    if (plan) checklist = checklist.with(plan);
  }
  return checklist;
}

/**
 * The first of the profiles that a node fits, or else the one that it comes closest to, whose faults tell most. Nothing
 * if it may fit one that is not at hand.
 */
export function chooseProfile(node: Node, urls: readonly string[], run: Run): Plan | undefined {
  let closest: { plan: Plan; faults: number } | undefined;
  let gap: Unknown | undefined;
  for (const url of urls) {
    const profile = run.rules.profile(url);
    if (isUnknown(profile)) {
      gap = profile;
      continue;
    }
    if (!node.type.primitive && !run.rules.isA(node.type, url)) continue;
    const faults = run.trial(node, profile.root);
    if (isUnknown(faults)) gap = faults;
    else if (faults.length === 0) return profile.root;
    else if (!closest || faults.length < closest.faults) closest = { plan: profile.root, faults: faults.length };
  }
  if (gap) run.unchecked(node, gap.unknown);
  else if (!closest) run.error(node, 'structure', `${node.type.name} fits none of ${urls.join(', ')}.`);
  return gap ? undefined : closest?.plan;
}
