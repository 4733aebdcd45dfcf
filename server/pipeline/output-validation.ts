import type { Catalog } from '../catalog/catalog.js';
import { describeSite } from '../engine/site.js';
import type { Issue } from '../model/issue.js';
import { childrenNamed, isUntyped, type Node } from '../model/node.js';
import { validateTree } from '../validation/validate.js';
import type { Origin, Recorder } from './recorder.js';

/** What the validator finds in the targets of a run. With a recorder, each issue names the rule that wrote its element. */
export function validateOutput(
  targets: readonly Node[],
  catalog: Catalog,
  profile: string | undefined,
  recorder?: Recorder,
): Issue[] {
  const originOf = (node: Node | undefined): Origin | undefined =>
    node && (recorder?.origins.get(node) ?? originOf(node.parent));
  const roots = targets.flatMap((target) => (target.type.kind === 'list' ? childrenNamed(target, 'item') : [target]));
  const profiled = profile === undefined ? undefined : catalog.types.find(profile);
  // Of several targets, a profile applies to those of its type.
  const fitting = roots.filter(({ type }) => profiled && type.isA(profiled.url));
  return roots.flatMap((root): Issue[] => {
    if (isUntyped(root.type)) {
      const severity = profile === undefined ? 'warning' : 'error';
      return [
        { severity, code: 'not-supported', message: 'The output is untyped JSON, so it could not be validated.' },
      ];
    }
    const profiles = profile !== undefined && (fitting.length === 0 || fitting.includes(root)) ? [profile] : [];
    return validateTree(root, catalog, { profiles }).map(({ node, ...issue }) => {
      const site = originOf(node)?.site ?? recorder?.entrySite;
      return site ? { ...issue, ...describeSite(site) } : issue;
    });
  });
}

export function hasErrors(issues: readonly Issue[]): boolean {
  return issues.some(({ severity }) => severity === 'error');
}
