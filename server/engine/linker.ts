import type { Catalog, DefinitionKind, Entry } from '../catalog/catalog.js';
import type { ParsedMap } from '../language/structure-map.js';
import type { Types } from '../model/types.js';
import { GroupIndex } from './group-index.js';
import { LinkedMap } from './linked-map.js';

/**
 * Resolves what maps name in a catalog, each thing on first use. It remembers what it asked for, and so can tell
 * whether a change in the catalog concerns anything that was compiled with it.
 */
export class Linker {
  readonly types: Types;
  private revision: number;
  private readonly stillHolds: (() => boolean)[] = [];
  private readonly found = new Map<string, Entry | undefined>();
  private readonly maps = new Map<ParsedMap, LinkedMap>();
  private readonly imports = new Map<string, GroupIndex>();

  constructor(readonly catalog: Catalog) {
    this.revision = catalog.revision;
    this.types = catalog.types;
  }

  link(parsed: ParsedMap): LinkedMap {
    let map = this.maps.get(parsed);
    if (!map) this.maps.set(parsed, (map = new LinkedMap(parsed, this)));
    return map;
  }

  find(kind: DefinitionKind, canonical: string): Entry | undefined {
    const key = `${kind} ${canonical}`;
    if (!this.found.has(key)) {
      const entry = this.catalog.find(kind, canonical);
      this.found.set(key, entry);
      this.stillHolds.push(() => this.catalog.find(kind, canonical) === entry);
    }
    return this.found.get(key);
  }

  /** The groups of the maps that one `imports` line names. */
  imported(url: string): GroupIndex {
    let index = this.imports.get(url);
    if (!index) {
      const entries = url.includes('*') ? this.matching(url) : [this.find('StructureMap', url)];
      index = new GroupIndex(entries.flatMap((entry) => (entry ? [this.link(entry.parsedMap())] : [])));
      this.imports.set(url, index);
    }
    return index;
  }

  /** Whether everything resolved so far would resolve the same way now. */
  isCurrent(): boolean {
    const { revision } = this.catalog;
    if (revision === this.revision) return true;
    if (this.catalog.types !== this.types || !this.stillHolds.every((holds) => holds())) return false;
    this.revision = revision;
    return true;
  }

  private matching(pattern: string): Entry[] {
    const entries = this.catalog.matching('StructureMap', pattern);
    this.stillHolds.push(() => {
      const now = this.catalog.matching('StructureMap', pattern);
      return now.length === entries.length && now.every((entry, index) => entry === entries[index]);
    });
    return entries;
  }
}
