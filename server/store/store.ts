import { failure } from '../model/issue.js';
import { lockForChange, migrate, readFormatVersion } from './migrate.js';
import { migrations } from './migrations/index.js';
import { packageChanges, packagesIn, type PackageChanges, type Packages } from './packages.js';
import { resourceChanges, type ResourceChanges } from './resource-changes.js';
import { resourcesIn, type Resources, type Shelf } from './resources.js';
import { searchStored, type Matches, type Search } from './search/sql.js';
import { connectSqlite, setUpWriting, sqliteFile } from './sqlite.js';
import type { Database, Dialect } from './tables.js';

export interface StoreOptions {
  /** The folder of the SQLite database. */
  readonly data: string;
  /** A `postgres://` URL. With it, `data` is not used. */
  readonly database?: string;
}

/** What can be read, in a transaction or outside one. */
export interface StoreView {
  /** For the tables of other parts: `db.withTables<...>()`. A database that cannot be used throws `unavailable`. */
  readonly db: Database;
  readonly resources: Resources;
  readonly packages: Packages;
  search(shelf: Shelf, search: Search): Promise<Matches>;
  /** The number of the last change of a resource or a package, by any instance. Numbers follow the order of commits. */
  sequence(): Promise<number>;
}

export type StoreTransaction = StoreView & ResourceChanges & PackageChanges;

export interface Store extends StoreView {
  readonly dialect: Dialect;
  /**
   * Commits all of the changes that `work` makes, or none if it throws. One such transaction runs at a time among all
   * instances, so what it has read still holds when it writes. It must use the store through its argument only.
   */
  write<T>(work: (transaction: StoreTransaction) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/** Creates the database or brings it to the current format. */
export async function openStore({ data, database }: StoreOptions): Promise<Store> {
  const dialect = database ? 'postgres' : 'sqlite';
  const db = database ? await connectUrl(database) : connectSqlite(sqliteFile(data));
  let reader = db;
  try {
    const version = await readFormatVersion(db, dialect);
    if (dialect === 'sqlite') await setUpWriting(db);
    if (version < migrations.length) await migrate(db, dialect);
    // Every transform reads the store, and must not queue behind a long write for SQLite's one connection.
    if (dialect === 'sqlite') reader = connectSqlite(sqliteFile(data), { readonly: true });
  } catch (error) {
    await db.destroy();
    throw error;
  }
  return {
    ...viewOf(reader),
    db,
    dialect,
    write: (work) =>
      db.transaction().execute(async (transaction) => {
        await lockForChange(transaction, dialect);
        return work(transactionOf(transaction));
      }),
    async close() {
      // The last connection to close folds the write-ahead log into the file, which takes one that can write.
      if (reader !== db) await reader.destroy();
      await db.destroy();
    },
  };
}

export async function connectUrl(url: string): Promise<Database> {
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw failure(
      'usage',
      '--database takes a URL such as postgres://user:password@host/name. For SQLite, use --data.',
    );
  }
  const { connectPostgres } = await import('./postgres.js');
  return connectPostgres(url);
}

function viewOf(db: Database): StoreView {
  const lastChange = db.selectFrom('last_change').select('sequence').compile();
  return {
    db,
    resources: resourcesIn(db),
    packages: packagesIn(db),
    search: (shelf, search) => searchStored(db, shelf, search),
    sequence: async () => (await db.executeQuery(lastChange)).rows[0]?.sequence ?? 0,
  };
}

function transactionOf(db: Database): StoreTransaction {
  const nextSequence = async (): Promise<number> => {
    const update = db.updateTable('last_change').set((eb) => ({ sequence: eb('sequence', '+', 1) }));
    return (await update.returning('sequence').executeTakeFirstOrThrow()).sequence;
  };
  return { ...viewOf(db), ...resourceChanges(db, nextSequence), ...packageChanges(db, nextSequence) };
}
