import { createHash, randomUUID } from 'node:crypto';
import { failure } from '../model/issue.js';
import type { JobDatabase, Ledger } from './job.js';
import { add, audit, type NewJob } from './moves.js';
import { checkWebhook } from './webhook.js';

export const keyLifetimeMs = 24 * 3_600_000;

const recountMs = 1000;

export interface Submission {
  readonly kind: 'transform' | 'link';
  readonly client: string;
  readonly idempotencyKey?: string;
  /** What makes two requests the same. */
  readonly identity: readonly (string | Uint8Array)[];
  /** Checks the request. It is not called for a repeat, which gets the first answer whatever has changed since. */
  prepare(): Promise<Prepared>;
}

export interface Prepared extends Omit<NewJob, 'id' | 'kind' | 'client'> {
  /** A last check, in the transaction that stores the job. */
  confirm?(transaction: JobDatabase): Promise<void>;
}

interface Key {
  readonly client: string;
  readonly key: string;
  readonly fingerprint: string;
}

/** Gives the id of the job once it is safely stored, or that of the first job if the request is a repeat. */
export async function submit(ledger: Ledger, submission: Submission): Promise<string> {
  const { kind, client } = submission;
  const key = keyOf(submission);
  const known = key && (await firstJob(ledger.db, key));
  if (known) return known;

  const { confirm, ...prepared } = await submission.prepare();
  if (prepared.webhook) checkWebhook(ledger.settings, client, prepared.webhook);
  const id = randomUUID();
  const stored = await ledger.db.transaction().execute(async (db) => {
    const twin = key && (await takeKey(db, key, id));
    if (twin) return twin;
    await checkRoom(ledger, db);
    const job = await add(ledger, db, { ...prepared, id, kind, client });
    if (!job) throw failure('conflict', 'This patient is being linked already. Wait for that workflow to end.');
    await confirm?.(db);
    return job;
  });
  if (typeof stored === 'string') return stored;
  audit(ledger, stored);
  return id;
}

function keyOf({ kind, client, idempotencyKey: key, identity }: Submission): Key | undefined {
  if (key === undefined) return undefined;
  if (key.length < 1 || key.length > 255) throw failure('usage', 'An Idempotency-Key has 1 to 255 characters.');
  const hash = createHash('sha256').update(kind);
  for (const part of identity) hash.update(`:${Buffer.byteLength(part)}:`).update(part);
  return { client, key, fingerprint: hash.digest('hex') };
}

async function firstJob(db: JobDatabase, { client, key, fingerprint }: Key): Promise<string | undefined> {
  const first = await db
    .selectFrom('idempotency_keys')
    .select(['fingerprint', 'job'])
    .where('client', '=', client)
    .where('key', '=', key)
    .where('created_at', '>', Date.now() - keyLifetimeMs)
    .executeTakeFirst();
  if (!first || first.fingerprint === fingerprint) return first?.job;
  const message = 'This Idempotency-Key was used for another request in the last 24 hours. Use a new key.';
  throw failure('failed', message, { code: 'duplicate' });
}

/** Gives the job of whoever was quicker. The insert waits for a twin's transaction, so exactly one of the two wins. */
async function takeKey(db: JobDatabase, key: Key, job: string): Promise<string | undefined> {
  const row = { ...key, job, created_at: Date.now() };
  const taken = await db
    .insertInto('idempotency_keys')
    .values(row)
    .onConflict((conflict) =>
      conflict
        .columns(['client', 'key'])
        .doUpdateSet(row)
        .where('idempotency_keys.created_at', '<=', row.created_at - keyLifetimeMs),
    )
    .returning('job')
    .executeTakeFirst();
  return taken ? undefined : ((await firstJob(db, key)) ?? takeKey(db, key, job));
}

/** Counting a long queue costs more than storing a job, so a count that left room is relied on for a moment. */
async function checkRoom({ room, settings: { maxQueuedJobs: limit } }: Ledger, db: JobDatabase): Promise<void> {
  if (room.left-- > 0 && Date.now() < room.until) return;
  const { count } = await db
    .selectFrom('jobs')
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .where('kind', 'in', ['transform', 'link'])
    .where('due_at', 'is not', null)
    .executeTakeFirstOrThrow();
  room.left = limit - count - 1;
  room.until = Date.now() + recountMs;
  if (count < limit) return;
  const message = `The queue is full: the limit is ${limit} unfinished jobs (--max-queued-jobs). Try again later.`;
  throw failure('unavailable', message, { code: 'throttled' });
}
