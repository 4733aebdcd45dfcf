import { Kysely, PostgresDialect, sql, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { failure } from '../model/issue.js';
import type { Database, Tables } from './tables.js';

export async function connectPostgres(url: string): Promise<Database> {
  const db = openPool(url);
  try {
    const { rows } = await sql<{ server_encoding: string }>`show server_encoding`.execute(db);
    const encoding = rows[0]?.server_encoding;
    if (encoding === 'UTF8') return db;
    throw failure('usage', `The database has the encoding ${encoding}. Make one with: createdb -E UTF8 -T template0`);
  } catch (error) {
    await db.destroy();
    throw error;
  }
}

/** A broken connection fails the queries that were using it. The pool then makes a new one. */
function openPool(url: string): Database {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'smelter',
    types,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    connectionTimeoutMillis: 10_000,
    // An instance that vanishes in the middle of a write must not keep the others from writing.
    idle_in_transaction_session_timeout: 60_000,
  });
  // An error event without a listener ends the process. The query that is affected reports it as well.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  const connect = async (): Promise<PostgresPoolClient> => {
    try {
      return adapt(await pool.connect());
    } catch (error) {
      throw connectionFailure(error as NodeJS.ErrnoException);
    }
  };
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }) });
}

/** The URL is not quoted, since it may hold a password. */
function connectionFailure(error: NodeJS.ErrnoException): Error {
  if (error.code === 'ERR_INVALID_URL' || error instanceof URIError) {
    return failure('usage', '--database is not a valid URL. In a password, write # as %23, / as %2F and ? as %3F.');
  }
  return failure(
    'unavailable',
    `PostgreSQL cannot be reached: ${reasonOf(error)}. Check that it runs, and --database.`,
  );
}

function adapt(client: pg.PoolClient): PostgresPoolClient {
  let lost = false;
  const query = async (text: string, parameters: unknown[]): Promise<unknown> => {
    try {
      return await client.query(text, parameters);
    } catch (error) {
      const code = error instanceof pg.DatabaseError ? (error.code ?? '') : undefined;
      if (code === '53100') {
        const message = "PostgreSQL's disk is full. Nothing was changed. Free some space and try again.";
        throw failure('unavailable', message, { code: 'no-store' });
      }
      const remedy = setUpFaults.get(code);
      if (remedy) throw failure('unavailable', `PostgreSQL refuses: ${reasonOf(error as Error)}. ${remedy}`);
      if (code !== undefined && !passingFault.test(code)) throw error;
      lost = true;
      // Closing the connection rolls back too, and the error that asked for the rollback says more.
      if (text === 'rollback') return { rows: [] };
      const doubt = text === 'commit' ? ' The change may or may not have been stored.' : '';
      throw failure('unavailable', `PostgreSQL is not available: ${reasonOf(error as Error)}.${doubt} Try again.`);
    }
  };
  return { query: query as PostgresPoolClient['query'], release: () => client.release(lost) };
}

const setUpFaults = new Map<string | undefined, string>([
  ['42501', 'Make the user of --database the owner of the database.'],
  ['42P07', 'Give Smelter a database of its own.'],
]);

/** Lost connection, exhausted resources, shutdown, I/O error, read-only standby, idle time-out, deadlock. */
const passingFault = /^(08|53|57|58|25006|25P03|40)/;

function reasonOf(error: Error): string {
  return error.message || String((error as NodeJS.ErrnoException).code);
}
