import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Logger as QueueLogger,
  makeWorkerUtils,
  runTaskList,
  type WorkerEvents,
  type WorkerPool,
} from 'graphile-worker';
import { sql } from 'kysely';
import pg from 'pg';
import type { Logger } from 'pino';
import { failure } from '../model/issue.js';
import type { JobDatabase, Queue } from './job.js';
import { waitingStates } from './states.js';

const pollMs = 1000;
const cleanUpEveryMs = 3_600_000;

/** "queue" in ASCII: the advisory lock under which graphile-worker's schema is made. */
const schemaLock = 0x7175657565;

/**
 * Some error codes, such as that of a database that is starting, put graphile-worker to sleep for up to two minutes, and
 * not even a stop wakes it. After an error without a code, it simply polls again.
 */
class QueuePool extends pg.Pool {
  override connect(): Promise<pg.PoolClient>;
  override connect(callback: Parameters<pg.Pool['connect']>[0]): void;
  override connect(callback?: Parameters<pg.Pool['connect']>[0]): Promise<pg.PoolClient> | void {
    if (callback) return super.connect(callback);
    return super.connect().catch(({ message }: Error) => Promise.reject(new Error(message)));
  }
}

/** graphile-worker carries only the ids of jobs. Tries, leases and results stay in our table, as on SQLite. */
export async function postgresQueue(db: JobDatabase, url: string, log: Logger): Promise<Queue> {
  const pgPool = new QueuePool({
    connectionString: url,
    application_name: 'smelter queue',
    max: 6,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    connectionTimeoutMillis: 10_000,
  });
  pgPool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  const logger = new QueueLogger(() => (level, message) => {
    if (level === 'error' || level === 'warning') log.warn({ reason: message }, 'The queue reports a fault');
  });
  const utilities = await db
    .transaction()
    .execute(async (transaction) => {
      await sql`select pg_advisory_xact_lock(${schemaLock})`.execute(transaction);
      return makeWorkerUtils({ pgPool, logger });
    })
    .catch(async (error: Error) => {
      await pgPool.end();
      throw failure('unavailable', `The queue cannot be set up in the schema graphile_worker: ${error.message}`);
    });
  let cleanedAt = 0;

  return {
    async announce(transaction, { id, kind, due_at }) {
      const delay = sql`${Math.max(0, (due_at ?? 0) - Date.now())} * interval '1 millisecond'`;
      await sql`select from graphile_worker.add_job(
        ${kind}, to_json(${id}::text), run_at => now() + ${delay}, max_attempts => 1, job_key => ${id}
      )`.execute(transaction);
    },

    consume(kind, concurrency, work) {
      const running = new Set<Promise<void>>();
      const task = async (id: unknown): Promise<void> => {
        const done = work(String(id));
        running.add(done);
        await done;
        running.delete(done);
      };
      // Without batches, a message that cannot be marked as done ends the process with an unhandled rejection.
      const preset = { worker: { completeJobBatchDelay: 20, failJobBatchDelay: 20 } };
      const options = { logger, concurrency, pollInterval: pollMs, noHandleSignals: true, preset };
      const stopping = new AbortController();
      const loop = keepRunning(stopping.signal, pgPool, (events) =>
        runTaskList({ ...options, events }, { [kind]: task }, pgPool),
      );
      return async () => {
        stopping.abort();
        await Promise.all(running);
        // A pool that has lost the database may never say that it has ended.
        await Promise.race([loop, sleep(pollMs, undefined, { ref: false })]);
        await Promise.all(running);
      };
    },

    // graphile-worker itself frees the messages of a dead process only after four hours.
    async mend(dueBefore) {
      await sql`
        select count(graphile_worker.add_job(kind, to_json(id), max_attempts => 1, job_key => id)) from (
          select kind, id from jobs
          where due_at < ${dueBefore} and state = any(${waitingStates}) and not exists (
            select from graphile_worker.jobs message where message.key = jobs.id collate "default" and message.attempts = 0
          )
          limit 1000 for update skip locked
        ) lost`.execute(db);
      if (Date.now() - cleanedAt < cleanUpEveryMs) return;
      cleanedAt = Date.now();
      await utilities.cleanup({ tasks: ['DELETE_PERMAFAILED_JOBS'] });
    },

    async close() {
      await utilities.release();
      await pgPool.end();
    },
  };
}

/**
 * A pool of workers does not outlive a fault of the database: it gives up if it cannot mark a message as done, and if
 * its first fetch fails, so do all later ones. It is replaced at the first fault, and not when it has ended, since its
 * last job may run for minutes yet.
 */
async function keepRunning(
  signal: AbortSignal,
  pgPool: pg.Pool,
  start: (events: WorkerEvents) => WorkerPool,
): Promise<void> {
  while (!signal.aborted) {
    if (await pgPool.query('select').catch(() => false)) await runUntilFault(signal, start);
    await sleep(pollMs, undefined, { signal }).catch(() => undefined);
  }
}

async function runUntilFault(signal: AbortSignal, start: (events: WorkerEvents) => WorkerPool): Promise<void> {
  if (signal.aborted) return;
  const events = new EventEmitter();
  const pool = start(events as WorkerEvents);
  // Its faults are in the log already.
  const ended = pool.promise.catch(() => undefined);
  const hasGivenUp = await Promise.race([
    once(events, 'pool:gracefulShutdown', { signal }).then(() => true),
    once(events, 'worker:getJob:error').then(() => false),
  ]).catch(() => false);
  const stopped = Promise.allSettled([hasGivenUp || pool.gracefulShutdown(), ended]);
  if (signal.aborted) await stopped;
}
