import type { DefinitionKind, Entry, Layer, LayerName } from './catalog.js';
import { splitCanonical } from './version.js';

interface Shelf {
  revision: number;
  readonly byUrl: Map<string, readonly Entry[]>;
}

const none: readonly Entry[] = [];

/** A layer that holds its entries, one for each `url|version`. */
export class MemoryLayer implements Layer {
  private readonly shelves: Partial<Record<DefinitionKind, Shelf>> = {};

  constructor(
    readonly name: LayerName,
    entries: Iterable<Entry> = [],
  ) {
    for (const entry of entries) this.add(entry);
  }

  /** Takes the place of an entry with the same URL and version. */
  add(entry: Entry): void {
    const others = this.versions(entry.kind, entry.url).filter(({ version }) => version !== entry.version);
    this.set(entry.kind, entry.url, [...others, entry]);
  }

  /** Removes `url|version`, or every version of a bare URL, and says whether there was any. */
  remove(kind: DefinitionKind, canonical: string): boolean {
    const { url, version } = splitCanonical(canonical);
    const held = this.versions(kind, url);
    const kept = version === undefined ? none : held.filter((entry) => entry.version !== version);
    if (kept.length === held.length) return false;
    this.set(kind, url, kept);
    return true;
  }

  revision(kind: DefinitionKind): number {
    return this.shelves[kind]?.revision ?? 0;
  }

  versions(kind: DefinitionKind, url: string): readonly Entry[] {
    return this.shelves[kind]?.byUrl.get(url) ?? none;
  }

  urls(kind: DefinitionKind): Iterable<string> {
    return this.shelves[kind]?.byUrl.keys() ?? [];
  }

  modelUrls(): Iterable<string> {
    const mayBeModel = ({ logical }: Entry): boolean => logical !== false;
    return [...this.urls('StructureDefinition')].filter((url) =>
      this.versions('StructureDefinition', url).some(mayBeModel),
    );
  }

  private set(kind: DefinitionKind, url: string, entries: readonly Entry[]): void {
    const shelf = (this.shelves[kind] ??= { revision: 0, byUrl: new Map() });
    if (entries.length) shelf.byUrl.set(url, entries);
    else shelf.byUrl.delete(url);
    shelf.revision++;
  }
}
