import { sql } from 'kysely';
import { failure, type FailureKind } from '../model/issue.js';
import { migrations } from './migrations/index.js';
import { columnTypes } from './migrations/migration.js';
import type { Database, Dialect } from './tables.js';

/** "smelt" in ASCII: the advisory lock under which PostgreSQL is migrated. */
const migrationLock = 0x736d656c74;

/** The database's format version, 0 if it is new. Refuses one that a later Smelter wrote. It only reads. */
export async function readFormatVersion(db: Database, dialect: Dialect): Promise<number> {
  const table =
    dialect === 'sqlite'
      ? sql`select 1 from sqlite_master where name = 'store_format'`
      : sql`select 1 from pg_tables where tablename = 'store_format' and schemaname = current_schema()`;
  if ((await table.execute(db)).rows.length === 0) return 0;
  const { version } = await db.selectFrom('store_format').select('version').executeTakeFirstOrThrow();
  return knownVersion(version, 'failed');
}

/**
 * Makes a transaction the only one that changes resources, packages or the format. A newer Smelter may have migrated
 * the database since this one opened it, and this one must then not write to it.
 */
export async function lockForChange(transaction: Database, dialect: Dialect): Promise<void> {
  const query = transaction.selectFrom('store_format').select('version');
  // SQLite's transactions lock as they begin.
  const { version } = await (dialect === 'postgres' ? query.forUpdate() : query).executeTakeFirstOrThrow();
  knownVersion(version, 'unavailable');
}

function knownVersion(version: number, otherwise: FailureKind): number {
  if (version <= migrations.length) return version;
  throw failure(
    otherwise,
    `The database has format version ${version}, and this Smelter knows versions up to ${migrations.length}. ` +
      'It was not changed. Run a newer Smelter, or restore a backup from before the upgrade.',
  );
}

/** Brings the database to a format version in one transaction. Of several processes, one does it and the rest wait. */
export async function migrate(database: Database, dialect: Dialect, upTo = migrations.length): Promise<void> {
  await database.transaction().execute(async (db) => {
    if (dialect === 'postgres') await sql`select pg_advisory_xact_lock(${migrationLock})`.execute(db);
    const version = await readFormatVersion(db, dialect);
    if (version === 0) {
      await sql`create table store_format (version integer not null)`.execute(db);
      await db.insertInto('store_format').values({ version }).execute();
    }
    await lockForChange(db, dialect);
    for (const migration of migrations.slice(version, upTo)) {
      await migration(db, columnTypes[dialect], dialect);
    }
    await db
      .updateTable('store_format')
      .set({ version: Math.max(version, upTo) })
      .execute();
  });
}
