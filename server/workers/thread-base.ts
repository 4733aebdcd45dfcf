import type { Catalog, DefinitionKind, Entry, Layer } from '../catalog/catalog.js';
import { coreLayer } from '../catalog/core/core-layer.js';
import { createCatalog } from '../catalog/create-catalog.js';
import { readOnlyById } from '../catalog/ids.js';
import { layersFromPlan } from '../catalog/plan.js';
import type { ServedRelease } from '../model/release.js';
import { FetchedLayer } from './fetched-layer.js';
import type { Ask } from './questions.js';
import { StoredLayer } from './stored-layer.js';

/** One FHIR base as a worker thread knows it. */
export class ThreadBase {
  private readonly stored: StoredLayer;
  private fetched: FetchedLayer | undefined = undefined;
  private sequence: number | undefined = undefined;
  private opened: { planKey: string; fixed: readonly Layer[]; catalog: Catalog } | undefined = undefined;

  constructor(
    private readonly release: ServedRelease,
    private readonly ask: Ask,
  ) {
    this.stored = new StoredLayer(ask);
  }

  /** Moves to a sequence number, forward or back, and forgets only what differs. */
  catalogAt(sequence: number): Catalog {
    this.fetched?.expire();
    if (this.opened && sequence === this.sequence) return this.opened.catalog;
    const { urls, planKey } = this.ask('changes', this.sequence);
    if (this.opened?.planKey !== planKey) {
      const plan = this.ask('plan');
      const fixed = layersFromPlan(plan);
      if (plan.fetchHosts.length) this.fetched = new FetchedLayer(this.release, plan.fetchHosts, this.ask);
      const layers = [this.stored, ...fixed, ...(this.fetched ? [this.fetched] : [])];
      this.opened = { planKey, fixed, catalog: createCatalog(this.release, layers) };
    }
    this.stored.forget(urls);
    this.sequence = sequence;
    return this.opened.catalog;
  }

  byId(kind: DefinitionKind, id: string): Entry | undefined {
    const stored = this.stored.byId(kind, id);
    if (stored) return stored;
    const entry = readOnlyById([...(this.opened?.fixed ?? []), coreLayer(this.release)], kind).get(id)?.entry;
    return entry && this.stored.versions(kind, entry.url).length === 0 ? entry : undefined;
  }
}
