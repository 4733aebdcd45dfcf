import { createHash } from 'node:crypto';
import type { DefinitionKind, Entry, Layer } from '../../catalog/catalog.js';
import { canonicalOf, compareVersions } from '../../catalog/version.js';
import type { Resource } from '../../model/json.js';
import { idFromUrl, isId, type Base } from './exchange.js';

/** A loaded, package or core definition, under the id that it has in a base. */
export interface ReadOnly {
  readonly id: string;
  readonly entry: Entry;
  readonly layer: Layer;
}

export interface ReadOnlyShelf {
  /** In the order of the layers, and then of the URLs. */
  readonly byId: ReadonlyMap<string, ReadOnly>;
  /** The layers and their revisions that it was made from. */
  readonly madeFrom: readonly unknown[];
}

/** By the first layer, which belongs to one base unless it is the core alone. */
const shelves = new WeakMap<object, Partial<Record<DefinitionKind, ReadOnlyShelf>>>();

export function readOnlyShelf({ layers }: Base, kind: DefinitionKind): ReadOnlyShelf {
  const owner = layers[0] ?? layers;
  const byKind = shelves.get(owner) ?? {};
  shelves.set(owner, byKind);
  const madeFrom = layers.flatMap((layer) => [layer, layer.revision(kind)]);
  const known = byKind[kind];
  if (known?.madeFrom.length === madeFrom.length && known.madeFrom.every((one, at) => one === madeFrom[at]))
    return known;
  return (byKind[kind] = { byId: assignIds(layers, kind), madeFrom });
}

/** Files and packages may repeat an id or have none. The first keeps it, and others get one that is the same everywhere. */
function assignIds(layers: readonly Layer[], kind: DefinitionKind): Map<string, ReadOnly> {
  const byId = new Map<string, ReadOnly>();
  const seen = new Set<string>();
  for (const layer of layers) {
    for (const url of [...layer.urls(kind)].sort()) {
      for (const entry of [...layer.versions(kind, url)].sort((a, b) => compareVersions(b.version, a.version))) {
        const canonical = canonicalOf(entry);
        if (seen.has(canonical)) continue;
        seen.add(canonical);
        let id = entry.id && isId(entry.id) ? entry.id : idFromUrl(url);
        if (!id || byId.has(id)) {
          id = `${(id ?? kind).slice(0, 55)}-${createHash('sha256').update(canonical).digest('hex').slice(0, 8)}`;
        }
        byId.set(id, { id, entry, layer });
      }
    }
  }
  return byId;
}

/** The one with this id, unless a stored resource hides it. */
export async function findReadOnly(base: Base, kind: DefinitionKind, id: string): Promise<ReadOnly | undefined> {
  const found = readOnlyShelf(base, kind).byId.get(id);
  if (!found) return undefined;
  const hiding = await base.store.resources.withUrl({ release: base.release, kind }, found.entry.url);
  return hiding.length ? undefined : found;
}

export function resourceOf({ id, entry }: ReadOnly): Resource {
  const first = { resourceType: entry.kind, id };
  return { ...first, ...entry.resource(), ...first };
}

/** Such as `the core definition http://...|4.0.1 (FHIR R4)`. */
export function describeReadOnly({ entry, layer }: Pick<ReadOnly, 'entry' | 'layer'>): string {
  return `the ${layer.name} definition ${canonicalOf(entry)}${entry.origin ? ` (${entry.origin})` : ''}`;
}
