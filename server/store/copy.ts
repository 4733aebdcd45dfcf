import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { sql } from 'kysely';
import { failure, SmelterError } from '../model/issue.js';
import { lockForChange, migrate, readFormatVersion } from './migrate.js';
import { connectSqlite, explained, sqliteFile } from './sqlite.js';
import { connectUrl, type StoreOptions } from './store.js';
import type { Database, Dialect } from './tables.js';

type Row = Record<string, unknown>;

interface Side {
  readonly db: Database;
  readonly dialect: Dialect;
}

const batchRows = 500;
const batchBytes = 8_000_000;

/** Writes the store as it is at one moment, whatever writes to it meanwhile, as a data folder. Gives the file. */
export async function backUp({ data, database }: StoreOptions, folder: string): Promise<string> {
  const file = sqliteFile(folder);
  if (existsSync(file)) throw failure('usage', `${file} exists already. Choose another folder for the backup.`);
  const source = database ? await connectUrl(database) : existingSqlite(data);
  // An interrupted backup must not look like a whole one.
  const partial = `${file}.${process.pid}.partial`;
  try {
    explained(file, () => {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      writeFileSync(partial, '', { mode: 0o600 });
    });
    if (database) {
      const target = connectSqlite(partial);
      await copy({ db: source, dialect: 'postgres' }, { db: target, dialect: 'sqlite' }).finally(() =>
        target.destroy(),
      );
    } else {
      await vacuumInto(source, partial);
    }
    explained(file, () => {
      const descriptor = openSync(partial, 'r+');
      fsyncSync(descriptor);
      closeSync(descriptor);
      renameSync(partial, file);
    });
    return file;
  } finally {
    if (existsSync(partial)) rmSync(partial);
    await source.destroy();
  }
}

async function vacuumInto(source: Database, file: string): Promise<void> {
  try {
    await sql`vacuum into ${file}`.execute(source);
  } catch (error) {
    // The connection would blame its own file, which this statement only reads.
    if (!(error instanceof SmelterError) || !error.message.includes('disk is full')) throw error;
    throw failure('unavailable', `The backup cannot be written to ${dirname(file)}: its disk is full or failing.`);
  }
}

/** Copies a data folder into an empty PostgreSQL database, all or nothing. Gives the number of rows of each table. */
export async function copyToPostgres({ data, database }: Required<StoreOptions>): Promise<Map<string, number>> {
  const source = existingSqlite(data);
  const target = await connectUrl(database);
  try {
    return await copy({ db: source, dialect: 'sqlite' }, { db: target, dialect: 'postgres' });
  } finally {
    await Promise.all([source.destroy(), target.destroy()]);
  }
}

function existingSqlite(folder: string): Database {
  const file = sqliteFile(folder);
  if (!existsSync(file)) throw failure('usage', `There is no store at ${file}. Name its folder with --data.`);
  return connectSqlite(file, { readonly: true });
}

async function copy(source: Side, target: Side): Promise<Map<string, number>> {
  const version = await readFormatVersion(source.db, source.dialect);
  if (version === 0) throw failure('usage', 'The database to copy holds no store.');
  if ((await readFormatVersion(target.db, target.dialect)) > version) {
    throw failure('usage', 'The target has a newer format than the source. Copy into a new, empty database.');
  }
  await migrate(target.db, target.dialect, version);
  const tables = await tableNames(source.dialect === 'sqlite' ? source.db : target.db);
  const reading = source.db.transaction();
  const snapshot = source.dialect === 'postgres' ? reading.setIsolationLevel('repeatable read') : reading;
  return snapshot.execute((from) =>
    target.db.transaction().execute(async (to) => {
      await lockForChange(to, target.dialect);
      // Even an empty store has this row.
      await to.deleteFrom('last_change').execute();
      const counts = new Map<string, number>();
      for (const table of tables) {
        counts.set(table, await fill(to, table, rowsOf({ db: from, dialect: source.dialect }, table)));
      }
      return counts;
    }),
  );
}

/** In the order of their creation, which puts a table after those that it refers to. */
async function tableNames(sqlite: Database): Promise<string[]> {
  const query = sql<{ name: string }>`
    select name from sqlite_master
    where type = 'table' and name not like 'sqlite_%' and name != 'store_format' order by rowid`;
  return (await query.execute(sqlite)).rows.map(({ name }) => name);
}

async function* rowsOf({ db, dialect }: Side, table: string): AsyncIterable<Row> {
  if (dialect === 'sqlite') {
    yield* db
      .selectFrom(sql<Row>`${sql.table(table)}`.as('source'))
      .selectAll()
      .stream();
    return;
  }
  await sql`declare source cursor for select * from ${sql.table(table)}`.execute(db);
  for (;;) {
    const { rows } = await sql<Row>`fetch 50 from source`.execute(db);
    if (rows.length === 0) break;
    yield* rows;
  }
  await sql`close source`.execute(db);
}

async function fill(db: Database, table: string, rows: AsyncIterable<Row>): Promise<number> {
  if ((await sql`select 1 from ${sql.table(table)} limit 1`.execute(db)).rows.length) {
    throw failure('usage', `The target is in use: its table ${table} has rows. Copy into a new, empty database.`);
  }
  let [count, bytes] = [0, 0];
  const batch: Row[] = [];
  const flush = async (): Promise<void> => {
    if (batch.length) await db.withTables<Record<string, Row>>().insertInto(table).values(batch.splice(0)).execute();
    bytes = 0;
  };
  for await (const row of rows) {
    count++;
    batch.push(row);
    for (const value of Object.values(row)) {
      if (typeof value === 'string' || value instanceof Uint8Array) bytes += value.length;
    }
    if (batch.length === batchRows || bytes > batchBytes) await flush();
  }
  await flush();
  return count;
}
