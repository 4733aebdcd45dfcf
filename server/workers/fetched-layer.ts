import type { DefinitionKind, Entry, Layer } from '../catalog/catalog.js';
import { coreLayer } from '../catalog/core/core-layer.js';
import { isAllowedUrl } from '../catalog/fetch.js';
import { unpackEntry } from '../catalog/plan.js';
import { SmelterError } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import type { Ask } from './questions.js';

const lifetime = 5 * 60_000;
const mostHeld = 1000;

/** The last resort before core: definitions that the main thread fetches by their URL from the configured hosts. */
export class FetchedLayer implements Layer {
  readonly name = 'package';
  private readonly held = new Map<string, readonly Entry[]>();
  private changes = 0;
  private since = 0;

  constructor(
    private readonly release: ServedRelease,
    private readonly hosts: readonly string[],
    private readonly ask: Ask,
  ) {}

  /** Between tasks, since nothing may change during one. */
  expire(): void {
    if (this.held.size === 0 || (this.held.size < mostHeld && Date.now() - this.since < lifetime)) return;
    this.held.clear();
    this.changes++;
  }

  revision(): number {
    return this.changes;
  }

  versions(kind: DefinitionKind, url: string): readonly Entry[] {
    if (!isAllowedUrl(url, this.hosts) || coreLayer(this.release).versions(kind, url).length > 0) return [];
    if (this.held.size === 0) this.since = Date.now();
    const key = `${kind} ${url}`;
    const entries = this.held.get(key) ?? this.fetch(kind, url);
    this.held.set(key, entries);
    return entries;
  }

  urls(): Iterable<string> {
    return [];
  }

  private fetch(kind: DefinitionKind, url: string): Entry[] {
    try {
      return this.ask('fetch', kind, url).map((packed) => unpackEntry(packed, this.release));
    } catch (error) {
      // A run needs its maps. Other definitions are also looked for on the off chance, and may well not exist.
      const isNeeded = kind === 'StructureMap' || kind === 'ConceptMap';
      if (error instanceof SmelterError && error.kind === 'failed' && !isNeeded) return [];
      throw error;
    }
  }
}
