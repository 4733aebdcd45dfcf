import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { Kysely, sql, SqliteDialect, type SqliteDatabase, type SqliteStatement } from 'kysely';
import { failure, SmelterError } from '../model/issue.js';
import type { Database, Tables } from './tables.js';

const cachedStatements = 500;
const lockWaitMs = 10_000;

export function sqliteFile(folder: string): string {
  return join(folder, 'smelter.sqlite');
}

/** Kysely gives SQLite one connection, which a transaction holds: inside one, a query on the outer handle waits for ever. */
export function connectSqlite(file: string, { readonly = false } = {}): Database {
  const open = (): Sqlite.Database => {
    if (!readonly) mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    return new Sqlite(file, { readonly, timeout: lockWaitMs });
  };
  // Opened on first use, since Kysely closes only a connection that it has used.
  const database = async (): Promise<SqliteDatabase> => adapt(explained(file, open), file);
  return new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
}

/** Readers then never wait for a writer, and a commit is on the disk before it returns. */
export async function setUpWriting(db: Database): Promise<void> {
  await sql`pragma synchronous = full`.execute(db);
  // Expired jobs hold patient data, which would otherwise stay in the file's free pages.
  await sql`pragma secure_delete = on`.execute(db);
  // SQLite does not wait for the lock that this switch needs, and another first start may hold it.
  for (let attempt = 1; ; attempt++) {
    try {
      await sql`pragma journal_mode = wal`.execute(db);
      return;
    } catch (error) {
      if (attempt === 20 || !(error instanceof SmelterError) || error.issues[0]?.code !== 'lock-error') throw error;
      await sleep(50 * Math.random() * attempt);
    }
  }
}

function adapt(connection: Sqlite.Database, file: string): SqliteDatabase {
  const statements = new Map<string, SqliteStatement>();
  const prepare = (text: string): SqliteStatement => {
    // A transaction that starts by reading cannot wait for another process's write; one that locks at once can.
    const statement = connection.prepare(text === 'begin' && !connection.readonly ? 'begin immediate' : text);
    return {
      reader: statement.reader,
      all: (parameters) => explained(file, () => statement.all(parameters)),
      iterate: (parameters) => statement.iterate(parameters),
      run(parameters) {
        // After a full disk SQLite has rolled back already, and a second rollback would hide the cause.
        if (text === 'rollback' && !connection.inTransaction) return { changes: 0, lastInsertRowid: 0 };
        return explained(file, () => statement.run(parameters));
      },
    };
  };
  return {
    close: () => connection.close(),
    prepare(text) {
      let statement = statements.get(text);
      if (!statement) {
        if (statements.size === cachedStatements) statements.clear();
        statements.set(text, (statement = explained(file, () => prepare(text))));
      }
      return statement;
    },
  };
}

const faults: readonly (readonly [codes: RegExp, issueCode: string, explanation: string])[] = [
  [/^(SQLITE_FULL|ENOSPC)/, 'no-store', 'its disk is full. Nothing was changed. Free some space and try again.'],
  [/^SQLITE_IOERR/, 'no-store', 'its disk is full or failing. Free some space or check the disk, and try again.'],
  [/^SQLITE_(BUSY|LOCKED)/, 'lock-error', 'another process keeps it locked. Try again.'],
  [/^SQLITE_(CORRUPT|NOTADB)/, 'no-store', 'it is damaged, or is no SQLite database. Restore a backup.'],
  [
    /^(SQLITE_(CANTOPEN|READONLY|PERM)|EACCES|EPERM|EROFS|EEXIST|ENOTDIR|ENOENT)/,
    'no-store',
    'it cannot be opened for writing. Check the folder and its permissions, or choose another with --data.',
  ],
];

/** Turns a fault of the disk or the file into a failure that says what to do. */
export function explained<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const code = String((error as { code?: unknown }).code);
    const [, issueCode, explanation] = faults.find(([codes]) => codes.test(code)) ?? [];
    if (!explanation) throw error;
    throw failure('unavailable', `The database ${file} cannot be used (${code}): ${explanation}`, { code: issueCode });
  }
}
