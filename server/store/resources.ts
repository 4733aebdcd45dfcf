import { sql, type SelectQueryBuilder, type SqlBool } from 'kysely';
import type { DefinitionKind } from '../catalog/catalog.js';
import type { ServedRelease } from '../model/release.js';
import { heldAt } from './lifetime.js';
import type { Database, ResourceRow, Tables } from './tables.js';

/** The resources of one kind in one FHIR base. */
export interface Shelf {
  readonly release: ServedRelease;
  readonly kind: DefinitionKind;
}

/** One version of a stored resource, or the record of its deletion. Plain data. */
export interface VersionHead extends Shelf {
  /** The number of the change that wrote it. It identifies this version for ever. */
  readonly sequence: number;
  readonly id: string;
  readonly versionId: number;
  readonly method: ResourceRow['method'];
  /** Whether no resource had this id just before. */
  readonly created: boolean;
  readonly lastUpdated: string;
  readonly url?: string;
  readonly version?: string;
  /** Whether it is a logical model. */
  readonly logical: boolean;
}

export interface StoredContent {
  /** The resource as it was sent, with its id and meta. `parseJson` keeps its digits. */
  readonly json: string;
  /** The text of a map that was sent as FML. */
  readonly fml?: string;
}

export interface HistoryQuery {
  readonly release: ServedRelease;
  readonly kind?: DefinitionKind;
  readonly id?: string;
  /** An instant as `toISOString` gives it. */
  readonly since?: string;
  /** Only the versions that were current at some time between two such instants. */
  readonly during?: { readonly from: string; readonly to: string };
  readonly asOf: number;
  readonly offset: number;
  readonly count: number;
}

/** `asOf` is a sequence number. Without it, the answer is for now. */
export interface Resources {
  /** The latest version with this id, which may be a deletion. */
  latest(shelf: Shelf, id: string, asOf?: number): Promise<VersionHead | undefined>;
  version(shelf: Shelf, id: string, versionId: number): Promise<VersionHead | undefined>;
  /** The resources with this URL: one for each business version. */
  withUrl(shelf: Shelf, url: string, asOf?: number): Promise<VersionHead[]>;
  urls(shelf: Shelf, asOf?: number): Promise<string[]>;
  /** Those of the candidates that are URLs of stored resources. */
  heldUrls(shelf: Shelf, candidates: readonly string[], asOf: number): Promise<Set<string>>;
  /** The URLs of logical models. */
  modelUrls(release: ServedRelease, asOf?: number): Promise<string[]>;
  /** Of a version that is no deletion. */
  content(sequence: number): Promise<StoredContent>;
  /** Newest first. */
  history(query: HistoryQuery): Promise<{ total: number; page: VersionHead[] }>;
  /** Each URL whose resources differ between two sequence numbers, in any base. */
  changedUrls(after: number, upTo: number): Promise<(Shelf & { url: string })[]>;
}

type ResourceQuery = SelectQueryBuilder<Tables, 'resources', object>;

const urlsInOneQuery = 2000;

function shelfRows(db: Database, { release, kind }: Shelf): ResourceQuery {
  return db.selectFrom('resources').where('release', '=', release).where('kind', '=', kind);
}

export function resourcesIn(db: Database): Resources {
  const heads = async (query: ResourceQuery): Promise<VersionHead[]> => (await query.selectAll().execute()).map(headOf);
  const urls = async (query: ResourceQuery): Promise<string[]> =>
    (await query.select('url').distinct().execute()).flatMap(({ url }) => url ?? []);
  return {
    async latest(shelf, id, asOf) {
      const all = shelfRows(db, shelf).where('id', '=', id);
      const known = asOf === undefined ? all : all.where('sequence', '<=', asOf);
      return (await heads(known.orderBy('version_id', 'desc').limit(1)))[0];
    },
    version: async (shelf, id, versionId) =>
      (await heads(shelfRows(db, shelf).where('id', '=', id).where('version_id', '=', versionId)))[0],
    withUrl: async (shelf, url, asOf) =>
      url.includes('\0') ? [] : heads(shelfRows(db, shelf).where('url', '=', url).where(heldAt(asOf))),
    urls: (shelf, asOf) => urls(shelfRows(db, shelf).where(heldAt(asOf))),
    async heldUrls(shelf, candidates, asOf) {
      const held = new Set<string>();
      for (let at = 0; at < candidates.length; at += urlsInOneQuery) {
        const some = shelfRows(db, shelf).where('url', 'in', candidates.slice(at, at + urlsInOneQuery));
        for (const url of await urls(some.where(heldAt(asOf)))) held.add(url);
      }
      return held;
    },
    modelUrls: (release, asOf) =>
      urls(shelfRows(db, { release, kind: 'StructureDefinition' }).where('logical', '=', 1).where(heldAt(asOf))),
    async content(sequence) {
      const query = db.selectFrom('resource_contents').select(['json', 'fml']).where('sequence', '=', sequence);
      const { json, fml } = await query.executeTakeFirstOrThrow();
      return { json, fml: fml?.toString() };
    },
    async history({ release, kind, id, since, during, asOf, offset, count }) {
      let query = db.selectFrom('resources').where('release', '=', release).where('sequence', '<=', asOf);
      if (kind) query = query.where('kind', '=', kind);
      if (id) query = query.where('id', '=', id);
      if (since) query = query.where('last_updated', '>=', since);
      if (during) {
        const replacedBefore = sql`select 1 from resources as successor
          where successor.sequence = resources.ended and successor.last_updated <= ${during.from}`;
        query = query.where('last_updated', '<=', during.to).where(sql<SqlBool>`not exists (${replacedBefore})`);
      }
      const { total } = await query.select(db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
      return { total, page: await heads(query.orderBy('sequence', 'desc').limit(count).offset(offset)) };
    },
    async changedUrls(after, upTo) {
      // An update may change the URL, and a deletion has none, so the version before each change counts too.
      const rows = await db
        .selectFrom('resources as change')
        .innerJoin('resources as affected', (join) =>
          join
            .onRef('affected.release', '=', 'change.release')
            .onRef('affected.kind', '=', 'change.kind')
            .onRef('affected.id', '=', 'change.id')
            .on((eb) =>
              eb.between('affected.version_id', eb('change.version_id', '-', 1), eb.ref('change.version_id')),
            ),
        )
        .where('change.sequence', '>', after)
        .where('change.sequence', '<=', upTo)
        .select(['affected.release', 'affected.kind', 'affected.url'])
        .distinct()
        .execute();
      return rows.flatMap(({ release, kind, url }) => (url === null ? [] : { release, kind, url }));
    },
  };
}

export function headOf(row: ResourceRow): VersionHead {
  return {
    sequence: row.sequence,
    release: row.release,
    kind: row.kind,
    id: row.id,
    versionId: row.version_id,
    method: row.method,
    created: row.created === 1,
    lastUpdated: row.last_updated,
    url: row.url ?? undefined,
    version: row.version ?? undefined,
    logical: row.logical === 1,
  };
}
