import type { Resource } from '../../model/json.js';
import { releaseFacts, type ServedRelease } from '../../model/release.js';
import type { DefinitionKind, Entry, Layer } from '../catalog.js';
import { coreKinds, openArchive, type Archive, type CoreKind } from './archive.js';

export interface CoreSummary {
  readonly entry: Entry;
  /** The resource without its snapshot, differential, mappings, compose, expansion, concepts and groups. */
  readonly summary: Resource;
}

/** The definitions of one release. They never change, so every instance in a process may share them. */
export interface CoreLayer extends Layer {
  /** Enough of every definition to search by its metadata, at a small part of the cost of reading them all. */
  summaries(kind: DefinitionKind): readonly CoreSummary[];
}

interface Shelf {
  readonly archive: Archive;
  readonly entries: readonly Entry[];
  readonly byUrl: ReadonlyMap<string, Entry[]>;
  summaries?: readonly CoreSummary[];
}

const layers = new Map<ServedRelease, CoreLayer>();

export function coreLayer(release: ServedRelease): CoreLayer {
  let layer = layers.get(release);
  if (!layer) layers.set(release, (layer = createCoreLayer(release)));
  return layer;
}

function createCoreLayer(release: ServedRelease): CoreLayer {
  const shelves: Partial<Record<CoreKind, Shelf>> = {};
  const shelfOf = (wanted: DefinitionKind): Shelf | undefined => {
    const kind = coreKinds.find((one) => one === wanted);
    return kind && (shelves[kind] ??= openShelf(release, kind));
  };
  return {
    name: 'core',
    revision: () => 0,
    versions: (kind, url) => shelfOf(kind)?.byUrl.get(url) ?? [],
    urls: (kind) => shelfOf(kind)?.byUrl.keys() ?? [],
    // The core's logical models (Event, Request) are design patterns that no data names.
    modelUrls: () => [],
    summaries(kind) {
      const shelf = shelfOf(kind);
      return shelf ? (shelf.summaries ??= summariesOf(shelf)) : [];
    },
  };
}

function openShelf(release: ServedRelease, kind: CoreKind): Shelf {
  const archive = openArchive(release, kind);
  const origin = `FHIR ${releaseFacts[release].name}`;
  const entries = archive.rows.map((row): Entry => {
    const [url, version, id] = row;
    let resource: Resource | undefined;
    return {
      kind,
      url,
      version: version || undefined,
      id,
      origin,
      resource: () => (resource ??= archive.read(row)),
      parsedMap: notAMap,
    };
  });
  const byUrl = new Map<string, Entry[]>();
  for (const entry of entries) byUrl.set(entry.url, [...(byUrl.get(entry.url) ?? []), entry]);
  return { archive, entries, byUrl };
}

function summariesOf({ archive, entries }: Shelf): CoreSummary[] {
  return archive.summaries().flatMap((summary, at) => {
    const entry = entries[at];
    return entry ? [{ entry, summary }] : [];
  });
}

function notAMap(): never {
  throw new Error('No core definition is a StructureMap.');
}
