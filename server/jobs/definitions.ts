import type { JobDatabase } from './job.js';

/** A row is marked as used this often at most, and outlives its last mark by far longer than a submission takes. */
const markEveryMs = 600_000;
const keepUnusedMs = 3_600_000;

/** Stores what many jobs share once, under its hash. */
export async function keepDefinitions(db: JobDatabase, hash: string, json: string): Promise<void> {
  const used_at = Date.now();
  const known = await db.selectFrom('job_definitions').select('used_at').where('hash', '=', hash).executeTakeFirst();
  if (known && known.used_at > used_at - markEveryMs) return;
  await db
    .insertInto('job_definitions')
    .values({ hash, used_at, json })
    .onConflict((conflict) => conflict.column('hash').doUpdateSet({ used_at }))
    .execute();
}

export async function readDefinitions(db: JobDatabase, hash: string): Promise<string> {
  return (await db.selectFrom('job_definitions').select('json').where('hash', '=', hash).executeTakeFirstOrThrow())
    .json;
}

export async function dropUnusedDefinitions(db: JobDatabase, now: number): Promise<void> {
  await db
    .deleteFrom('job_definitions')
    .where('used_at', '<', now - keepUnusedMs)
    .where((eb) => eb.not(eb.exists(eb.selectFrom('jobs').select('id').whereRef('definitions', '=', 'hash'))))
    .execute();
}
