import { basename } from 'node:path';
import type { Catalog, Entry } from '../catalog/catalog.js';
import { createCatalog } from '../catalog/create-catalog.js';
import { createFetcher } from '../catalog/fetch-definitions.js';
import { MemoryLayer } from '../catalog/memory-layer.js';
import { openCatalog, type OpenCatalog } from '../catalog/open-catalog.js';
import { PackageLayer } from '../catalog/packages/package-layer.js';
import { entriesOf, packEntry, planOf } from '../catalog/plan.js';
import type { Issue } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import { catalogOptionsOf, fetchHostsOf, type DefinitionSettings } from '../settings/definition-settings.js';
import type { RuntimeSettings } from '../settings/settings.js';
import type { Store } from '../store/store.js';
import { openInstalled } from './installed-packages.js';
import type { DefinitionAnswers, View } from './questions.js';

/** The definitions of a base that are not stored one by one: the loaded ones, those of packages, and core. */
export interface FixedDefinitions {
  readonly catalog: Catalog;
  readonly loaded: MemoryLayer;
  readonly packages: PackageLayer;
}

/** The main thread's knowledge of definitions, from which it answers the worker threads. */
export interface Definitions {
  sequence(): Promise<number>;
  /** As of now. The same object until a package is installed or removed. */
  fixed(release: ServedRelease): Promise<FixedDefinitions>;
  readonly answers: DefinitionAnswers;
}

/** For a pool without a store. */
export function definitionsOf(opened: OpenCatalog): Pick<Definitions, 'sequence' | 'answers'> {
  const none = async (): Promise<never[]> => [];
  return {
    sequence: async () => 0,
    answers: {
      changes: async () => ({ urls: [], planKey: '' }),
      plan: async () => ({ ...opened.plan(), fetchHosts: [] }),
      fetch: none,
      versions: none,
      urls: none,
      modelUrls: none,
      byId: async () => undefined,
      content: () => Promise.reject(new Error('Nothing is stored.')),
    },
  };
}

/** Messages to clients name a definition's file, and must not show how the server's disk is laid out. */
function withoutFolder(entry: Entry): Entry {
  return { ...entry, origin: entry.origin && basename(entry.origin) };
}

export async function openDefinitions(
  settings: DefinitionSettings & Pick<RuntimeSettings, 'data'>,
  store: Store,
  onIssue: (issue: Issue) => void,
): Promise<Definitions> {
  const opened = await openCatalog({ ...catalogOptionsOf(settings), onIssue });
  const latest = new Map<ServedRelease, { key: string; fixed: Promise<FixedDefinitions> }>();

  async function installed(release: ServedRelease, sequence?: number): Promise<string[]> {
    return (await store.packages.list(release, sequence)).map(({ sha256 }) => sha256);
  }

  async function open(release: ServedRelease, digests: readonly string[]): Promise<FixedDefinitions> {
    const isFilled = release === settings.fhirVersion;
    const loaded = new MemoryLayer('loaded', isFilled ? entriesOf(opened.loaded).map(withoutFolder) : []);
    const packages = new PackageLayer(isFilled ? opened.packages.list() : []);
    for (const sha256 of digests)
      packages.add(await openInstalled(settings, sha256, () => store.packages.tarball(sha256)));
    return { loaded, packages, catalog: createCatalog(release, [loaded, packages]) };
  }

  async function fixedAt(release: ServedRelease, sequence?: number): Promise<FixedDefinitions> {
    const digests = await installed(release, sequence);
    const known = latest.get(release);
    if (known?.key === digests.join()) return known.fixed;
    const fixed = open(release, digests);
    latest.set(release, { key: digests.join(), fixed });
    fixed.catch(() => latest.delete(release));
    return fixed;
  }

  const { resources } = store;
  const fetchHosts = fetchHostsOf(settings);
  const fetcher = createFetcher(fetchHosts);
  const answers: DefinitionAnswers = {
    async changes({ release, sequence }: View, since) {
      const all =
        since === undefined ? [] : await resources.changedUrls(Math.min(since, sequence), Math.max(since, sequence));
      return {
        urls: all.filter((one) => one.release === release),
        planKey: (await installed(release, sequence)).join(),
      };
    },
    async plan({ release, sequence }) {
      const { loaded, packages } = await fixedAt(release, sequence);
      return { ...planOf(release, loaded, packages), fetchHosts };
    },
    async fetch({ release }, kind, url) {
      const fetched = await fetcher.fetchMissing(createCatalog(release), { kind, canonical: url });
      return fetched.filter((entry) => entry.kind === kind && entry.url === url).map(packEntry);
    },
    versions: ({ release, sequence }, kind, url) => resources.withUrl({ release, kind }, url, sequence),
    async byId({ release, sequence }, kind, id) {
      const head = await resources.latest({ release, kind }, id, sequence);
      return head?.method === 'DELETE' ? undefined : head;
    },
    urls: ({ release, sequence }, kind) => resources.urls({ release, kind }, sequence),
    modelUrls: ({ release, sequence }) => resources.modelUrls(release, sequence),
    content: (_, sequence) => resources.content(sequence),
  };
  return { sequence: () => store.sequence(), fixed: (release) => fixedAt(release), answers };
}
