import { Kysely, PostgresDialect, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { failure } from '../model/issue.js';
import type { Database, Tables } from './tables.js';

/** A broken connection fails the queries that were using it. The pool then makes a new one. */
export function connectPostgres(url: string): Database {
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
  const connect = (): Promise<PostgresPoolClient> =>
    pool.connect().then(adapt, (error: Error) => {
      throw failure(
        'unavailable',
        `PostgreSQL cannot be reached: ${reasonOf(error)}. Check that it runs, and --database.`,
      );
    });
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }) });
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

/** Lost connection, exhausted resources, shutdown, I/O error, read-only standby, idle time-out, deadlock. */
const passingFault = /^(08|53|57|58|25006|25P03|40)/;

function reasonOf(error: Error): string {
  return error.message || String((error as NodeJS.ErrnoException).code);
}
