import { childNamed, childrenNamed, childText, type Node } from '../model/node.js';
import { findDefinition } from './definitions.js';
import type { Frame, Scope, Session } from './scope.js';

type ReferenceScope = Pick<Scope, 'catalog' | 'inMap' | 'onRead'>;

const restfulUrl = /^(.*\/)?([A-Z][A-Za-z]+\/[A-Za-z0-9\-.]{1,64})$/;

/** The resource that a Reference, a canonical or a URL names. Nothing is ever fetched. */
export function resolveReference(item: Node, scope: ReferenceScope, frame: Frame): Node | undefined {
  const text = referenceText(item);
  if (text?.value === undefined) return undefined;
  scope.onRead?.(frame, text);
  const { session } = frame;
  const reference = text.value;
  // A computed string has no place of its own.
  const place = item.parent ? item : session.root;
  const found = reference.startsWith('#')
    ? findContained(reference.slice(1), place, session)
    : (findInBundles(reference, place, scope, session) ?? findDefinition(reference, scope.catalog, session));
  if (!found) session.warn(`resolve() found nothing for "${reference}" in the input or among the definitions.`);
  return found;
}

function referenceText(item: Node): Node | undefined {
  if (item.type.primitive) return item;
  const inner = childNamed(item, 'reference');
  return inner && referenceText(inner);
}

function resourceTypeOf(node: Node): string | undefined {
  if (node.type.kind === 'open') return childText(node, 'resourceType');
  return node.type.kind === 'resource' ? node.type.name : undefined;
}

function findContained(id: string, place: Node | undefined, { memo }: Session): Node | undefined {
  let container = place;
  while (container && !resourceTypeOf(container)) container = container.parent;
  // A contained resource refers to its siblings and its container. Only those hang directly under a resource.
  if (container?.parent && childrenNamed(container.parent, 'contained').includes(container))
    container = container.parent;
  if (!container || id === '') return container;
  const indexes = (memo.get(findContained) ?? new Map()) as Map<Node, Map<string, Node>>;
  const known = indexes.get(container)?.get(id);
  // A map may since have changed its target.
  if (known && childText(known, 'id') === id) return known;
  const index = new Map<string, Node>();
  for (const resource of childrenNamed(container, 'contained').toReversed())
    index.set(childText(resource, 'id') ?? '', resource);
  memo.set(findContained, indexes.set(container, index));
  return index.get(id);
}

/** A Bundle's entries by `fullUrl` and by `Type/id`. */
interface BundleIndex {
  readonly entries: Map<string, Set<Node>>;
  count: number;
  /** Those that lacked a URL or an id, which a map may yet give to an entry of its target. */
  unfinished: Node[];
}

function indexOf(bundle: Node, mayChange: boolean, session: Session): BundleIndex {
  let indexes = session.memo.get(indexOf) as Map<Node, BundleIndex> | undefined;
  if (!indexes) session.memo.set(indexOf, (indexes = new Map()));
  let index = indexes.get(bundle);
  if (!index) indexes.set(bundle, (index = { entries: new Map(), count: 0, unfinished: [] }));
  const entries = childrenNamed(bundle, 'entry');
  const pending = [...(mayChange ? index.unfinished.splice(0) : []), ...entries.slice(index.count)];
  index.count = entries.length;
  for (const entry of pending) {
    const resource = childNamed(entry, 'resource');
    const id = resource && childText(resource, 'id');
    for (const key of [childText(entry, 'fullUrl'), resource && id && `${resourceTypeOf(resource)}/${id}`]) {
      if (key) index.entries.set(key, (index.entries.get(key) ?? new Set<Node>()).add(entry));
      else if (index.unfinished.at(-1) !== entry) index.unfinished.push(entry);
    }
  }
  return index;
}

function baseOf(entry: Node | undefined): string | undefined {
  return entry && restfulUrl.exec(childText(entry, 'fullUrl') ?? '')?.[1];
}

function findInBundle(reference: string, from: Node | undefined, { entries }: BundleIndex): Node | undefined {
  const [url = '', version] = reference.includes('/_history/') ? reference.split('/_history/') : [reference];
  const base = url.includes(':') ? undefined : baseOf(from);
  let candidates = [...((base && entries.get(base + url)) || [])];
  if (candidates.length === 0) {
    // `Patient/1` on one server is not `Patient/1` on another.
    candidates = [...(entries.get(url) ?? [])].filter((entry) => !base || !baseOf(entry));
    if (new Set(candidates.map(baseOf)).size > 1) return undefined;
  }
  const resources = candidates.map((entry) => childNamed(entry, 'resource')).filter((one) => one !== undefined);
  if (version === undefined) return resources[0];
  const versionOf = (resource: Node): string | undefined => {
    const meta = childNamed(resource, 'meta');
    return meta && childText(meta, 'versionId');
  };
  return resources.find((one) => versionOf(one) === version) ?? resources.find((one) => !versionOf(one));
}

function findInBundles(
  reference: string,
  place: Node | undefined,
  scope: ReferenceScope,
  session: Session,
): Node | undefined {
  let top = place;
  while (top?.parent) top = top.parent;
  const mayChange = scope.inMap && top !== session.root;
  for (let node = place, child: Node | undefined; node; child = node, node = node.parent) {
    if (resourceTypeOf(node) !== 'Bundle') continue;
    const found =
      findInBundle(reference, child, indexOf(node, false, session)) ??
      (mayChange ? findInBundle(reference, child, indexOf(node, true, session)) : undefined);
    if (found) return found;
  }
  // A map may have copied the reference from its source.
  return mayChange && session.root ? findInBundles(reference, session.root, scope, session) : undefined;
}
