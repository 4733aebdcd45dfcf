import { createHash } from 'node:crypto';
import type { DefinitionKind, Entry, Layer } from './catalog.js';
import { canonicalOf, compareVersions } from './version.js';

/** A loaded, package or core definition, under the id that it has in a base. */
export interface ReadOnly {
  readonly id: string;
  readonly entry: Entry;
  readonly layer: Layer;
}

interface Assigned {
  readonly byId: ReadonlyMap<string, ReadOnly>;
  /** The layers and their revisions. */
  readonly madeFrom: readonly unknown[];
}

export function isId(text: string): boolean {
  return /^[A-Za-z0-9.-]{1,64}$/.test(text) && text !== '.' && text !== '..';
}

/** The id that a canonical URL suggests, if any. */
export function idFromUrl(url: string | undefined): string | undefined {
  const segment = url?.slice(url.lastIndexOf('/') + 1);
  return segment && isId(segment) ? segment : undefined;
}

/** By the first layer, which belongs to one base unless it is the core alone. */
const assigned = new WeakMap<object, Partial<Record<DefinitionKind, Assigned>>>();

/** In the order of the layers, and then of the URLs. A read and an operation must mean the same by an id. */
export function readOnlyById(layers: readonly Layer[], kind: DefinitionKind): ReadonlyMap<string, ReadOnly> {
  const owner = layers[0] ?? layers;
  const byKind = assigned.get(owner) ?? {};
  assigned.set(owner, byKind);
  const madeFrom = layers.flatMap((layer) => [layer, layer.revision(kind)]);
  const known = byKind[kind];
  if (known?.madeFrom.length === madeFrom.length && known.madeFrom.every((one, at) => one === madeFrom[at])) {
    return known.byId;
  }
  return (byKind[kind] = { byId: assignIds(layers, kind), madeFrom }).byId;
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
