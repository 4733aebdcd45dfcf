import type { Logger } from 'pino';
import type { Store } from '../store/store.js';
import type { JobDatabase, JobSettings, Ledger } from './job.js';
import { sqliteQueue } from './sqlite-queue.js';

/** Close its queue before the store. */
export async function openLedger(
  store: Store,
  settings: JobSettings & { readonly database?: string },
  log: Logger,
): Promise<Ledger> {
  const db = store.db as unknown as JobDatabase;
  const queue = settings.database
    ? await (await import('./postgres-queue.js')).postgresQueue(db, settings.database, log)
    : sqliteQueue(db);
  return { db, queue, settings, log, room: { left: 0, until: 0 } };
}
