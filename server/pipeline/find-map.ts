import type { Catalog, Entry } from '../catalog/catalog.js';
import { readEntries } from '../catalog/entry.js';
import type { Content } from '../formats/content.js';
import { failure } from '../model/issue.js';
import { didYouMean } from '../model/suggestion.js';

/** A map with the catalog in which it runs. */
export interface FoundMap {
  readonly catalog: Catalog;
  readonly map: Entry;
}

export function isCanonical(text: string): boolean {
  return /^[a-z][a-z\d+.-]+:\S+$/i.test(text);
}

export function mapByUrl(catalog: Catalog, canonical: string): FoundMap {
  const map = catalog.find('StructureMap', canonical);
  if (map) return { catalog, map };
  const known = catalog.matching('StructureMap', '*').map(({ url }) => url);
  throw failure('failed', `The map ${canonical} is not known.${didYouMean(canonical, known)}`, { code: 'not-found' });
}

/** The first map of a document. A Bundle may bring what the map needs. */
export function mapInContent(catalog: Catalog, content: Content): FoundMap {
  const entries = readEntries(content, catalog.release);
  const map = entries.find(({ kind }) => kind === 'StructureMap');
  if (!map) throw failure('unreadable', `${content.name ?? 'The content'} holds no StructureMap.`);
  return { catalog: catalog.with(entries), map };
}
