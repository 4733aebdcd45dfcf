import { failure } from '../model/issue.js';
import { itemsOf, setChildren, type Node } from '../model/node.js';
import type { Element } from '../model/type.js';
import type { Run } from './run.js';
import type { Site } from './site.js';

export type End = 'first' | 'last';

type Claims = Partial<Record<End, { readonly site: Site; readonly items: Set<Node> }>>;
type AllClaims = Map<Node, Map<Element, Claims>>;

const claimsKey = Symbol('claims');

/** Notes that an item belongs at one end of its list. Later rules may still append, so lists are ordered at the end. */
export function claimEnd(parent: Node, element: Element, item: Node, end: End, run: Run): void {
  const all = (run.memo.get(claimsKey) as AllClaims | undefined) ?? new Map<Node, Map<Element, Claims>>();
  const ofParent = all.get(parent) ?? new Map<Element, Claims>();
  const claims = ofParent.get(element) ?? {};
  run.memo.set(claimsKey, all.set(parent, ofParent.set(element, claims)));
  const claim = (claims[end] ??= { site: run.site, items: new Set() });
  if (claim.site.rule !== run.site.rule) {
    const rival = claim.site.rule?.name;
    throw failure(
      'failed',
      `The rule "${rival}" has already claimed the ${end} place in ${parent.type.path}.${element.name}.`,
    );
  }
  claim.items.add(item);
  run.atEnd(orderClaimedLists);
}

function orderClaimedLists(run: Run): void {
  for (const [parent, ofParent] of (run.memo.get(claimsKey) as AllClaims | undefined) ?? []) {
    for (const [{ index }, { first, last }] of ofParent) {
      const rank = (item: Node): number => (first?.items.has(item) ? -1 : last?.items.has(item) ? 1 : 0);
      const items = itemsOf(parent.children?.[index]);
      if (items.length > 1)
        setChildren(
          parent,
          index,
          items.toSorted((a, b) => rank(a) - rank(b)),
        );
    }
  }
}
