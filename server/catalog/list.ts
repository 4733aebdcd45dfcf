import type { Catalog, DefinitionKind, Entry, LayerName } from './catalog.js';
import { canonicalOf, compareVersions } from './version.js';

/** Every `url|version` of a kind in the layers named, or in all, by URL and version. Of two, the one that is found. */
export function listDefinitions(catalog: Catalog, kind: DefinitionKind, layers?: readonly LayerName[]): Entry[] {
  const entries = new Map<string, Entry>();
  for (const layer of catalog.layers.filter(({ name }) => layers?.includes(name) ?? true).reverse()) {
    for (const url of layer.urls(kind)) {
      for (const entry of layer.versions(kind, url)) entries.set(canonicalOf(entry), entry);
    }
  }
  const byUrl = (a: Entry, b: Entry): number => Number(a.url > b.url) - Number(a.url < b.url);
  return [...entries.values()].sort((a, b) => byUrl(a, b) || compareVersions(a.version, b.version));
}
