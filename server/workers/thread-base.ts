import type { Catalog, DefinitionKind, Entry, Layer } from '../catalog/catalog.js';
import { coreLayer } from '../catalog/core/core-layer.js';
import { createCatalog } from '../catalog/create-catalog.js';
import { layersFromPlan } from '../catalog/plan.js';
import type { ServedRelease } from '../model/release.js';
import type { Ask } from './questions.js';
import { StoredLayer } from './stored-layer.js';

/** One FHIR base as a worker thread knows it. */
export class ThreadBase {
  private readonly stored: StoredLayer;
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
    if (this.opened && sequence === this.sequence) return this.opened.catalog;
    const { urls, planKey } = this.ask('changes', this.sequence);
    if (this.opened?.planKey !== planKey) {
      const fixed = layersFromPlan(this.ask('plan'));
      this.opened = { planKey, fixed, catalog: createCatalog(this.release, [this.stored, ...fixed]) };
    }
    this.stored.forget(urls);
    this.sequence = sequence;
    return this.opened.catalog;
  }

  byId(kind: DefinitionKind, id: string): Entry | undefined {
    return this.stored.byId(kind, id) ?? this.fixedById(kind, id) ?? coreLayer(this.release).byId(kind, id);
  }

  private fixedById(kind: DefinitionKind, id: string): Entry | undefined {
    for (const layer of this.opened?.fixed ?? []) {
      for (const url of layer.urls(kind)) {
        const entry = layer.versions(kind, url).find((one) => (one.id ?? url.split('/').at(-1)) === id);
        if (entry) return entry;
      }
    }
    return undefined;
  }
}
