import { stringifyJson } from '../formats/json-text.js';
import { parseMap } from '../language/parse-map.js';
import type { Resource } from '../model/json.js';
import type { ServedRelease } from '../model/release.js';
import { definitionKinds, type Entry, type Layer } from './catalog.js';
import { parseDefinition } from './definition-json.js';
import { headOf, lazyResourceEntry, lazyTextEntry, type EntryHead } from './entry.js';
import { MemoryLayer } from './memory-layer.js';
import type { Package } from './packages/package-folder.js';
import { PackageLayer } from './packages/package-layer.js';

/** An entry as plain data. It carries its text, because its file may have changed by the time a thread reads it. */
export interface PackedEntry extends EntryHead {
  readonly form: 'fml' | 'json';
  readonly text: string;
}

/** What was loaded and which packages are open, as plain data that can go to another thread. */
export interface CatalogPlan {
  readonly release: ServedRelease;
  readonly loaded: readonly PackedEntry[];
  readonly packages: readonly Package[];
}

export function packEntry(entry: Entry): PackedEntry {
  if (entry.fromText) return { ...headOf(entry), form: 'fml', text: entry.parsedMap().text() };
  return { ...headOf(entry), form: 'json', text: stringifyJson(entry.resource()) };
}

/** The text is parsed on first use. */
export function unpackEntry(packed: PackedEntry, release: ServedRelease): Entry {
  const { form, text, origin } = packed;
  if (form === 'fml') return lazyTextEntry(packed, release, () => parseMap(text, origin));
  return lazyResourceEntry(packed, () => parseDefinition(text, origin) as Resource);
}

export function entriesOf(layer: Layer): Entry[] {
  return definitionKinds.flatMap((kind) => [...layer.urls(kind)].flatMap((url) => layer.versions(kind, url)));
}

export function planOf(release: ServedRelease, loaded: Layer, packages: PackageLayer): CatalogPlan {
  return { release, loaded: entriesOf(loaded).map(packEntry), packages: packages.list() };
}

/** Rebuilds the layers without reading a file or parsing a definition. */
export function layersFromPlan({
  release,
  loaded,
  packages,
}: CatalogPlan): [loaded: MemoryLayer, packages: PackageLayer] {
  const entries = loaded.map((packed) => unpackEntry(packed, release));
  return [new MemoryLayer('loaded', entries), new PackageLayer(packages)];
}
