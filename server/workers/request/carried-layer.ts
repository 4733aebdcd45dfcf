import { createHash } from 'node:crypto';
import { type Catalog, type DefinitionKind, type Entry, type Layer } from '../../catalog/catalog.js';
import { createCatalog } from '../../catalog/create-catalog.js';
import { readOnlyById } from '../../catalog/ids.js';
import { MemoryLayer } from '../../catalog/memory-layer.js';
import { entriesOf, packEntry, unpackEntry, type PackedEntry } from '../../catalog/plan.js';
import type { TaskContext } from '../task.js';

/** Definitions that travel with a task, because the process that runs it has not loaded them. */
export interface CarriedLayer {
  /** `loaded` takes the place of the process's own. `request` lies above all others. */
  readonly name: 'loaded' | 'request';
  readonly hash: string;
  readonly json: string;
}

export interface Carrying {
  readonly carried?: CarriedLayer;
}

/** Of two entries with one URL and version, that of the earlier layer counts. */
export function carry(name: CarriedLayer['name'], layers: readonly Layer[]): CarriedLayer {
  const entries = layers.toReversed().flatMap(entriesOf);
  const json = JSON.stringify(entries.map(packEntry));
  return { name, hash: createHash('sha256').update(name).update(json).digest('hex'), json };
}

const mostKept = 4;
const kept = new WeakMap<Catalog, Map<string, Catalog>>();

export function withCarried({ carried }: Carrying, context: TaskContext): TaskContext {
  if (!carried) return context;
  const catalogs = kept.get(context.catalog) ?? new Map<string, Catalog>();
  const catalog = catalogs.get(carried.hash) ?? unpack(carried, context.catalog);
  if (!catalogs.has(carried.hash) && catalogs.size >= mostKept) catalogs.clear();
  kept.set(context.catalog, catalogs.set(carried.hash, catalog));
  if (carried.name === 'request') return { ...context, catalog };
  return { ...context, catalog, byId: (kind, id) => byId(catalog, context.byId(kind, id), kind, id) };
}

function unpack({ name, json }: CarriedLayer, base: Catalog): Catalog {
  const entries = (JSON.parse(json) as PackedEntry[]).map((packed) => unpackEntry(packed, base.release));
  if (name === 'request') return base.with(entries);
  const others = base.layers.filter((layer) => layer.name !== 'core');
  return createCatalog(
    base.release,
    others.map((layer) => (layer.name === name ? new MemoryLayer(name, entries) : layer)),
  );
}

/** `own` is what the process finds under the id. Only a stored one comes before the carried definitions. */
function byId({ layers }: Catalog, own: Entry | undefined, kind: DefinitionKind, id: string): Entry | undefined {
  const layer = (name: string): Layer | undefined => layers.find((one) => one.name === name);
  if (own && layer('stored')?.versions(kind, own.url).includes(own)) return own;
  const loaded = layer('loaded');
  return (loaded && readOnlyById([loaded], kind).get(id)?.entry) ?? own;
}
