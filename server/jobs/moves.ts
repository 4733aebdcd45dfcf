import { randomUUID } from 'node:crypto';
import type { JsonObject } from '../model/json.js';
import type { Ending, Job, JobDatabase, Ledger } from './job.js';
import { statesBefore, type JobState } from './states.js';

export type NewJob = Pick<Job, 'id' | 'kind' | 'client'> &
  Partial<Pick<Job, 'subject' | 'webhook' | 'definitions'>> & { readonly request: Uint8Array };

const longestBackoffMs = 3_600_000;

/** Stores a job and announces it. Gives nothing if the same patient is being linked already. */
export async function add({ queue }: Ledger, db: JobDatabase, { request, ...head }: NewJob): Promise<Job | undefined> {
  const now = Date.now();
  const job = await db
    .insertInto('jobs')
    .values({ ...head, state: 'RECEIVED', turn: 0, attempts: 0, created_at: now, due_at: now })
    .onConflict((conflict) => conflict.doNothing())
    .returningAll()
    .executeTakeFirst();
  if (!job) return undefined;
  await db.insertInto('job_data').values({ job: job.id, part: 'request', bytes: request }).execute();
  await queue.announce(db, job);
  return job;
}

/** The one way in which a state changes. Gives nothing if the table forbids the move, or `turn` has passed. */
export function move(
  db: JobDatabase,
  { id, turn }: { id: string; turn?: number },
  state: JobState,
  changes: Partial<Job> = {},
): Promise<Job | undefined> {
  const update = db
    .updateTable('jobs')
    .set((eb) => ({ ...changes, state, turn: eb('turn', '+', 1) }))
    .where('id', '=', id)
    .where('state', 'in', statesBefore(state));
  return (turn === undefined ? update : update.where('turn', '=', turn)).returningAll().executeTakeFirst();
}

/** Makes a job wait for a worker again. */
export function requeue(
  { db, queue }: Ledger,
  job: Job,
  state: 'RECEIVED' | 'REQUESTED',
  afterMs: number,
  changes: Partial<Job> = {},
): Promise<Job | undefined> {
  return db.transaction().execute(async (transaction) => {
    const moved = await move(transaction, job, state, { ...changes, due_at: Date.now() + afterMs, progress: null });
    if (moved) await queue.announce(transaction, moved);
    return moved;
  });
}

/** Counts a failed try. The job starts afresh after a back-off, or is FAILED if that try was its last. */
export async function setBack(ledger: Ledger, job: Job, reason: string): Promise<void> {
  const { jobAttempts, jobBackoff } = ledger.settings;
  const attempts = job.attempts + 1;
  if (attempts >= jobAttempts) return end(ledger, job, { state: 'FAILED', reason });
  // The jitter spreads out the jobs that one outage has failed together.
  const afterMs = Math.round(Math.min(jobBackoff * 2 ** job.attempts, longestBackoffMs) * (1 + Math.random() / 4));
  const moved = await requeue(ledger, job, 'RECEIVED', afterMs, { attempts, reason, checkpoint: null });
  if (moved) audit(ledger, moved);
}

/** Stores the result with all that follows from it, or nothing at all if the job has gone to someone else. */
export async function end(ledger: Ledger, job: Job, ending: Ending): Promise<void> {
  const { state, outcome, reason = null, result } = ending;
  const ended = await ledger.db.transaction().execute(async (db) => {
    const moved = await move(db, job, state, {
      ended_at: Date.now(),
      attempts: job.attempts + Number(state === 'FAILED'),
      outcome: outcome ? JSON.stringify(outcome) : null,
      reason,
      due_at: null,
      progress: null,
      checkpoint: null,
    });
    if (!moved) return undefined;
    // Only a failed job can be retried, so the request of any other has served its purpose.
    if (state !== 'FAILED') await db.deleteFrom('job_data').where('job', '=', job.id).execute();
    if (result) await db.insertInto('job_data').values({ job: job.id, part: 'result', bytes: result }).execute();
    await ending.commit?.(db);
    await notify(ledger, db, moved);
    return moved;
  });
  if (ended) audit(ledger, ended, ending.audit);
}

/** A link is COMPLETED once its webhook is delivered or given up, and at once if it has none. */
async function notify(ledger: Ledger, db: JobDatabase, job: Job): Promise<void> {
  const { id, kind, client, state, subject, webhook } = job;
  if (kind === 'webhook' || webhook === null) {
    const reported = kind === 'webhook' ? (subject ?? '') : id;
    const told = db.selectFrom('jobs').select(['id', 'turn']).where('state', 'in', ['LINKED', 'NO_RESULTS']);
    const link = kind === 'transform' ? undefined : await told.where('id', '=', reported).executeTakeFirst();
    if (link) await move(db, link, 'COMPLETED');
    return;
  }
  const type = `${kind}.${state === 'FAILED' ? 'failed' : 'completed'}`;
  const request = Buffer.from(JSON.stringify({ type, timestamp: new Date().toISOString(), data: statusOf(job) }));
  await add(ledger, db, { id: randomUUID(), kind: 'webhook', client, subject: id, webhook, request });
}

/** What a job's client is told, when it asks and by webhook. */
export function statusOf({ id, kind, state, subject, outcome, reason }: Job): JsonObject {
  return {
    'workflow-id': id,
    status: state,
    ...(kind === 'link' && { 'patient-id': subject }),
    ...(reason !== null && { reason }),
    ...(JSON.parse(outcome ?? '{}') as JsonObject),
  };
}

export function audit({ log }: Ledger, { id, kind, client, state, attempts, reason }: Job, facts?: object): void {
  log.info({ audit: 'job', job: id, kind, client, state, attempts, reason: reason ?? undefined, ...facts }, 'job');
}
