import type { Catalog } from '../catalog/catalog.js';
import type { Content } from '../formats/content.js';
import { failure, type Issue } from '../model/issue.js';
import { isUntyped, type Node } from '../model/node.js';
import { pathFinder } from '../model/path.js';
import { withProfile } from './checks/profiles.js';
import { checklistOf } from './plan/checklist.js';
import { isUnknown } from './plan/plan.js';
import { rulebookOf } from './plan/rulebook.js';
import { readInstance, type Finding, type Instance } from './read-instance.js';
import type { Fault } from './run.js';
import { startWalk, type Walk } from './walk.js';

export type { Finding };

export interface ValidationOptions {
  /** Canonical URLs of profiles to check against, besides those in `meta.profile`. */
  readonly profiles?: readonly string[];
}

/** Errors and warnings in the order of the tree, and then what could not be checked. */
export function validateTree(root: Node, catalog: Catalog, { profiles = [] }: ValidationOptions = {}): Finding[] {
  return findingsOf(walkTree(root, catalog, profiles), root);
}

function findingsOf({ faults, gaps }: Walk, root: Node): Finding[] {
  const unchecked = Array.from(gaps, ([reason, nodes]): Fault => {
    const [node = root] = nodes;
    const message = `Not checked${nodes.size > 1 ? ` (${nodes.size} places)` : ''}: ${reason}.`;
    return { severity: 'warning', code: 'not-supported', message, node };
  });
  const pathOf = pathFinder();
  return [...faults, ...unchecked].map(({ element, ...fault }) => ({
    ...fault,
    path: element === undefined ? pathOf(fault.node) : `${pathOf(fault.node)}.${element}`,
  }));
}

export function isUnchecked({ severity, code }: Issue): boolean {
  return severity === 'warning' && code === 'not-supported';
}

/** Findings in the order of the text, and then what could not be checked. Fails if the content cannot be read at all. */
export function validateContent(content: Content, catalog: Catalog, options: ValidationOptions = {}): Issue[] {
  // A resource names its own type, but other instances need not.
  const named = options.profiles?.map((url) => catalog.types.find(url));
  const type = named?.find((one) => one && (one.kind !== 'resource' || one.release !== catalog.release));
  return validateInstance(readInstance(content, catalog, type), catalog, options);
}

export function validateInstance(
  { root, issues, locate }: Instance,
  catalog: Catalog,
  { profiles = [] }: ValidationOptions,
): Issue[] {
  const all = [...issues, ...locate(findingsOf(walkTree(root, catalog, profiles, true), root))];
  const startOf = ({ location }: Issue): number => location?.start ?? 0;
  return all.sort((a, b) => Number(isUnchecked(a)) - Number(isUnchecked(b)) || startOf(a) - startOf(b));
}

/** Whether a node has no errors under a profile. Warns if a "yes" is partial, and fails if the profile is not at hand. */
export function conformsTo(node: Node, url: string, catalog: Catalog, warn?: (message: string) => void): boolean {
  const profile = rulebookOf(catalog, node.type.release).profile(url);
  if (isUnknown(profile)) throw failure('failed', `conformsTo() cannot tell, since ${profile.unknown}.`);
  const { faults, gaps } = walkTree(node, catalog, [url]);
  if (faults.some(({ severity }) => severity === 'error')) return false;
  const [reason] = gaps.keys();
  if (reason !== undefined)
    warn?.(`conformsTo() found no error under ${url}, but could not check everything: ${reason}.`);
  return true;
}

function walkTree(root: Node, catalog: Catalog, profiles: readonly string[], wasRead = false): Walk {
  const rules = rulebookOf(catalog, root.type.release);
  const walk = startWalk(root, rules, wasRead);
  if (isUntyped(root.type)) {
    if (profiles.length > 0) walk.error(root, 'structure', 'Untyped JSON cannot be checked against a profile.');
    else walk.unchecked(root, 'untyped JSON has no definition');
    return walk;
  }
  let checklist = checklistOf(rules, root.type);
  for (const url of profiles) {
    const profile = rules.profile(url);
    if (isUnknown(profile)) walk.error(root, 'not-found', `Cannot validate, since ${profile.unknown}.`);
    else checklist = withProfile(root, checklist, profile, walk);
  }
  walk.visit(root, checklist);
  return walk;
}
