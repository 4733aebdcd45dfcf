import type { ServedRelease } from '../model/release.js';
import type { Catalog } from './catalog.js';
import { createCatalog } from './create-catalog.js';
import { loadEntries } from './load.js';
import { MemoryLayer } from './memory-layer.js';
import { installPackages, type InstallOptions, type PackageSource } from './packages/install.js';
import { PackageLayer } from './packages/package-layer.js';
import { planOf, type CatalogPlan } from './plan.js';

export interface CatalogOptions extends InstallOptions {
  readonly release: ServedRelease;
  /** Files and folders of definitions. */
  readonly load?: readonly string[];
  readonly packages?: readonly PackageSource[];
}

/** A catalog with the layers that can be changed. The catalog sees each change at once. */
export interface OpenCatalog {
  readonly catalog: Catalog;
  readonly loaded: MemoryLayer;
  readonly packages: PackageLayer;
  /** The two layers as they are now, for `layersFromPlan` in another thread. */
  plan(): CatalogPlan;
}

export async function openCatalog(options: CatalogOptions): Promise<OpenCatalog> {
  const { release, load = [], packages: sources = [], onIssue = () => undefined } = options;
  const loaded = new MemoryLayer('loaded', loadEntries(load, release, onIssue));
  const packages = new PackageLayer(await installPackages(sources, options));
  const catalog = createCatalog(release, [loaded, packages]);
  return { catalog, loaded, packages, plan: () => planOf(release, loaded, packages) };
}
