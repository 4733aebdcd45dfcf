import { sql, type SelectQueryBuilder } from 'kysely';
import { failure } from '../model/issue.js';
import type { Job, JobDatabase, JobTables, Ledger } from './job.js';
import { audit, move } from './moves.js';
import { jobStates, type JobKind, type JobState } from './states.js';

/** Without a client, the jobs of all clients. */
export interface JobFilter {
  readonly client?: string;
  readonly kind?: JobKind;
  readonly state?: JobState;
}

/** What an operator sees of a job. It holds no patient data. */
export type JobSummary = Pick<Job, 'id' | 'kind' | 'client' | 'state' | 'attempts'> & {
  readonly created: string;
  readonly ended?: string;
  readonly reason?: string;
  /** Of a webhook, the job that it reports. */
  readonly for?: string;
};

type JobQuery = SelectQueryBuilder<JobTables, 'jobs', Job>;

function selectJobs(db: JobDatabase, { client, kind, state }: JobFilter): JobQuery {
  return db
    .selectFrom('jobs')
    .selectAll()
    .where((eb) => eb.and({ client, kind, state }));
}

/** Another client's job is as unknown as one that never was. */
export async function findJob(db: JobDatabase, id: string, filter: JobFilter): Promise<Job> {
  const job = /^[\w-]+$/.test(id) ? await selectJobs(db, filter).where('id', '=', id).executeTakeFirst() : undefined;
  if (job && job.state !== 'CANCELLED') return job;
  throw failure('not-found', `There is no job "${id}". It may have been cancelled, or deleted after its time.`);
}

export async function readData(
  db: JobDatabase,
  job: string,
  part: JobTables['job_data']['part'],
): Promise<Uint8Array | undefined> {
  const data = db.selectFrom('job_data').select('bytes').where('job', '=', job).where('part', '=', part);
  return (await data.executeTakeFirst())?.bytes;
}

/** The newest first. */
export async function listJobs(db: JobDatabase, filter: JobFilter, limit: number): Promise<JobSummary[]> {
  const newest = (of: JobFilter): JobQuery => selectJobs(db, of).orderBy('created_at', 'desc').limit(limit);
  if (filter.client ?? filter.state) return (await newest(filter).execute()).map(summaryOf);
  // The indexes are by client and by state. Without either, the database would sort the whole table.
  const parts = jobStates.map((state) => sql`select * from ${newest({ ...filter, state })} as part`);
  const query = sql<Job>`${sql.join(parts, sql` union all `)} order by created_at desc limit ${limit}`;
  return (await query.execute(db)).rows.map(summaryOf);
}

export function summaryOf({
  id,
  kind,
  client,
  state,
  attempts,
  created_at,
  ended_at,
  reason,
  subject,
}: Job): JobSummary {
  return {
    id,
    kind,
    client,
    state,
    attempts,
    created: new Date(created_at).toISOString(),
    ...(ended_at !== null && { ended: new Date(ended_at).toISOString() }),
    ...(reason !== null && { reason }),
    ...(kind === 'webhook' && subject !== null && { for: subject }),
  };
}

/** Gives a FAILED job a full set of tries. */
export async function retryJob(ledger: Ledger, id: string, filter: JobFilter): Promise<Job> {
  const retried = await ledger.db.transaction().execute(async (db) => {
    const job = await findJob(db, id, filter);
    if (job.kind === 'link' && job.state === 'FAILED') await refuseOvertaken(db, job);
    const fresh = { attempts: 0, due_at: Date.now(), ended_at: null, outcome: null, reason: null };
    const moved = job.state === 'FAILED' && (await move(db, job, 'RECEIVED', fresh));
    if (!moved) throw failure('conflict', `Job ${id} is not FAILED, so it cannot be retried.`);
    await db.deleteFrom('job_data').where('job', '=', id).where('part', '=', 'result').execute();
    await ledger.queue.announce(db, moved);
    return moved;
  });
  audit(ledger, retried);
  return retried;
}

/** An old request must not undo what the customer has sent for that patient since. */
async function refuseOvertaken(db: JobDatabase, { id, client, subject, created_at }: Job): Promise<void> {
  const later = await selectJobs(db, { client, kind: 'link' })
    .where('subject', '=', subject)
    .where('id', '!=', id)
    .where((eb) => eb('created_at', '>', created_at).or('ended_at', 'is', null))
    .executeTakeFirst();
  if (later) throw failure('conflict', `Job ${id} cannot be retried: job ${later.id} is a later one for that patient.`);
}

/** Stops a transform, and deletes its request and its result. */
export async function cancelJob(ledger: Ledger, id: string, client: string): Promise<void> {
  const cancelled = await ledger.db.transaction().execute(async (db) => {
    await findJob(db, id, { client, kind: 'transform' });
    const moved = await move(db, { id }, 'CANCELLED', { due_at: null, ended_at: Date.now(), outcome: null });
    await db.deleteFrom('job_data').where('job', '=', id).execute();
    return moved;
  });
  if (cancelled) audit(ledger, cancelled);
}

/** How many jobs wait, run or have failed. */
export function countJobs(db: JobDatabase): Promise<{ kind: JobKind; state: JobState; count: number }[]> {
  return db
    .selectFrom('jobs')
    .select((eb) => ['kind', 'state', eb.fn.countAll<number>().as('count')])
    .where('state', 'in', countedStates)
    .groupBy(['kind', 'state'])
    .execute();
}

export const countedStates: readonly JobState[] = ['RECEIVED', 'IN_PROGRESS', 'REQUESTED', 'FAILED'];
