import type { ServedRelease } from '../model/release.js';
import { Types } from '../model/types.js';
import { definitionKinds, type Catalog, type DefinitionKind, type Entry, type Layer } from './catalog.js';
import { coreLayer } from './core/core-layer.js';
import { MemoryLayer } from './memory-layer.js';
import { fitsVersionPattern, highest, isVersionPattern, splitCanonical } from './version.js';

/** The layers are searched in the order given, and the release's core definitions last. */
export function createCatalog(release: ServedRelease, layers: readonly Layer[] = []): Catalog {
  return new LayeredCatalog(release, [...layers, coreLayer(release)]);
}

/** Grows with every change of a definition of this kind, in any layer. */
export function revisionOf({ layers }: Catalog, kind: DefinitionKind): number {
  let sum = 0;
  for (const layer of layers) sum += layer.revision(kind);
  return sum;
}

class LayeredCatalog implements Catalog {
  private knownTypes: { revision: number; types: Types } | undefined = undefined;

  constructor(
    readonly release: ServedRelease,
    readonly layers: readonly Layer[],
    /** A catalog with the same StructureDefinitions, whose types need not be built again. */
    private readonly typesFrom?: Catalog,
  ) {}

  get revision(): number {
    let sum = 0;
    for (const kind of definitionKinds) sum += revisionOf(this, kind);
    return sum;
  }

  get types(): Types {
    if (this.typesFrom) return this.typesFrom.types;
    const revision = revisionOf(this, 'StructureDefinition');
    if (this.knownTypes?.revision !== revision) this.knownTypes = { revision, types: this.createTypes() };
    return this.knownTypes.types;
  }

  find(kind: DefinitionKind, canonical: string): Entry | undefined {
    const { url, version } = splitCanonical(canonical);
    if (version === undefined) return this.first(kind, url, highest);
    const exact = this.first(kind, url, (entries) => entries.find((entry) => entry.version === version));
    if (exact || !isVersionPattern(version)) return exact;
    return this.first(kind, url, (entries) =>
      highest(entries.filter((one) => fitsVersionPattern(one.version, version))),
    );
  }

  matching(kind: DefinitionKind, pattern: string): Entry[] {
    const { url: urlPattern, version } = splitCanonical(pattern);
    const star = urlPattern.indexOf('*');
    if (star < 0) return [this.find(kind, pattern) ?? []].flat();
    const [start, end] = [urlPattern.slice(0, star), urlPattern.slice(star + 1)];
    const fits = (url: string): boolean =>
      url.length >= start.length + end.length && url.startsWith(start) && url.endsWith(end);
    const urls = new Set(this.layers.flatMap((layer) => [...layer.urls(kind)].filter(fits)));
    return [...urls].sort().flatMap((url) => this.find(kind, version ? `${url}|${version}` : url) ?? []);
  }

  with(entries: readonly Entry[]): Catalog {
    if (entries.length === 0) return this;
    const changesTypes = entries.some(({ kind }) => kind === 'StructureDefinition');
    const layers = [new MemoryLayer('request', entries), ...this.layers];
    return new LayeredCatalog(this.release, layers, changesTypes ? undefined : this);
  }

  private first(
    kind: DefinitionKind,
    url: string,
    choose: (entries: readonly Entry[]) => Entry | undefined,
  ): Entry | undefined {
    for (const layer of this.layers) {
      const entry = choose(layer.versions(kind, url));
      if (entry) return entry;
    }
    return undefined;
  }

  private createTypes(): Types {
    let modelUrls: Set<string> | undefined;
    return new Types(this.release, {
      find: (canonical) => this.find('StructureDefinition', canonical)?.resource(),
      modelUrls: () =>
        (modelUrls ??= new Set(
          this.layers.flatMap((layer) => [...(layer.modelUrls?.() ?? layer.urls('StructureDefinition'))]),
        )),
    });
  }
}
