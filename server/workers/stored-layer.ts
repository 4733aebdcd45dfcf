import type { DefinitionKind, Entry, Layer } from '../catalog/catalog.js';
import { lazyResourceEntry } from '../catalog/entry.js';
import { parseJson } from '../formats/json-text.js';
import { parseMap } from '../language/parse-map.js';
import type { ParsedMap } from '../language/structure-map.js';
import type { Resource } from '../model/json.js';
import type { StoredContent, VersionHead } from '../store/resources.js';
import type { Ask, Changes } from './questions.js';

interface Known {
  revision: number;
  readonly byUrl: Map<string, readonly Entry[]>;
  readonly absent: Set<string>;
  readonly byId: Map<string, Entry>;
  urls?: readonly string[];
  modelUrls?: readonly string[];
}

/** Clients choose the URLs that are looked up in vain, so only so many are remembered. */
const mostAbsent = 10_000;
const longestAbsent = 500;

/** The stored definitions of one base, in a worker thread. It holds only what was asked for. */
export class StoredLayer implements Layer {
  readonly name = 'stored';
  private readonly kinds: Partial<Record<DefinitionKind, Known>> = {};

  constructor(private readonly ask: Ask) {}

  forget(changed: Changes['urls']): void {
    // A resource without a URL is not among the changes, and can be reached by its id.
    for (const known of Object.values(this.kinds)) known.byId.clear();
    for (const { kind, url } of changed) {
      const known = this.known(kind);
      known.byUrl.delete(url);
      known.absent.delete(url);
      known.urls = known.modelUrls = undefined;
      known.revision++;
    }
  }

  revision(kind: DefinitionKind): number {
    return this.kinds[kind]?.revision ?? 0;
  }

  versions(kind: DefinitionKind, url: string): readonly Entry[] {
    const { byUrl, absent } = this.known(kind);
    const held = byUrl.get(url);
    if (held || absent.has(url)) return held ?? [];
    const entries = this.ask('versions', kind, url).map((head) => this.entryOf(head));
    if (absent.size >= mostAbsent) absent.clear();
    // The key is a copy, since a piece of a request's text would keep all of that text in memory.
    if (entries.length || url.length <= longestAbsent) {
      const key = structuredClone(url);
      if (entries.length) byUrl.set(key, entries);
      else absent.add(key);
    }
    return entries;
  }

  urls(kind: DefinitionKind): Iterable<string> {
    return (this.known(kind).urls ??= this.ask('urls', kind));
  }

  modelUrls(): Iterable<string> {
    return (this.known('StructureDefinition').modelUrls ??= this.ask('modelUrls'));
  }

  byId(kind: DefinitionKind, id: string): Entry | undefined {
    const { byId } = this.known(kind);
    const held = byId.get(id);
    const head = held ? undefined : this.ask('byId', kind, id);
    if (!head) return held;
    const sameUrl = head.url === undefined ? [] : this.versions(kind, head.url);
    const entry = sameUrl.find((one) => one.id === id) ?? this.entryOf(head);
    byId.set(head.id, entry);
    return entry;
  }

  private known(kind: DefinitionKind): Known {
    return (this.kinds[kind] ??= { revision: 0, byUrl: new Map(), absent: new Set(), byId: new Map() });
  }

  private entryOf({ kind, id, url = `${kind}/${id}`, version, logical, sequence }: VersionHead): Entry {
    const content = (): StoredContent => this.ask('content', sequence);
    const entry = lazyResourceEntry({ kind, id, url, version, logical }, () => parseJson(content().json) as Resource);
    let parsed: ParsedMap | undefined;
    // The text is preferred, because its lines and columns are the author's.
    const parse = ({ fml } = content()): ParsedMap => (fml === undefined ? entry.parsedMap() : parseMap(fml));
    return { ...entry, parsedMap: () => (parsed ??= parse()) };
  }
}
