import type { Program } from '../engine/program.js';
import { describeSite } from '../engine/site.js';
import type { Issue } from '../model/issue.js';
import { childrenNamed, isUntyped, type Node } from '../model/node.js';
import { validateTree } from '../validation/validate.js';
import type { Origin, Recorder } from './recorder.js';

/**
 * What the validator finds in the targets of a run, under the profile that the map names for each and the one asked
 * for. With a recorder, each issue names the rule that wrote its element.
 */
export function validateOutput(
  program: Program,
  targets: readonly Node[],
  asked: string | undefined,
  recorder?: Recorder,
): Issue[] {
  const { catalog, types } = program.linker;
  const originOf = (node: Node | undefined): Origin | undefined =>
    node && (recorder?.origins.get(node) ?? originOf(node.parent));
  const askedType = asked === undefined ? undefined : types.find(asked);
  // Of several targets, the profile that was asked for applies to those of its type.
  const fitting = program.targets.filter(({ type }) => askedType && type !== 'untyped' && type.isA(askedType.url));
  return program.targets.flatMap((input, index) => {
    const target = targets[index];
    const { definition } = input;
    const profiles = [
      ...(definition !== undefined &&
      catalog.find('StructureDefinition', definition)?.resource().derivation === 'constraint'
        ? [definition]
        : []),
      ...(asked !== undefined && (fitting.length === 0 || fitting.includes(input)) ? [asked] : []),
    ];
    const roots = target?.type.kind === 'list' ? childrenNamed(target, 'item') : target ? [target] : [];
    if (roots.some(({ type }) => isUntyped(type))) {
      const severity = profiles.length ? 'error' : 'warning';
      return [
        { severity, code: 'not-supported', message: 'The output is untyped JSON, so it could not be validated.' },
      ];
    }
    return roots
      .flatMap((root) => validateTree(root, catalog, { profiles: [...new Set(profiles)] }))
      .map(({ node, ...issue }): Issue => {
        const site = originOf(node)?.site ?? recorder?.entrySite;
        return site ? { ...issue, ...describeSite(site) } : issue;
      });
  });
}

export function hasErrors(issues: readonly Issue[]): boolean {
  return issues.some(({ severity }) => severity === 'error');
}
