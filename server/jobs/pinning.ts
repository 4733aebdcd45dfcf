import type { ServedRelease } from '../model/release.js';
import type { Definitions } from '../workers/definitions.js';
import { carry, type CarriedLayer } from '../workers/request/carried-layer.js';
import type { JobDatabase } from './job.js';

/**
 * Keeps a job's definitions as they were when it was accepted. The store's history does that for stored ones and
 * installed packages. Those of `--load` differ between processes and restarts, so they are stored, once for all jobs.
 */
export interface Pinning {
  /** Gives the job's `definitions`. */
  pin(release: ServedRelease): Promise<string>;
  /** What a run must carry, if this process has loaded other definitions than the job's. */
  recall(release: ServedRelease, hash: string | null): Promise<CarriedLayer | undefined>;
}

/** A row is marked as used this often at most, and outlives its last mark by far longer than a submission takes. */
const markEveryMs = 600_000;
const keepUnusedMs = 3_600_000;

export function createPinning(db: JobDatabase, definitions: Definitions): Pinning {
  const own = new Map<ServedRelease, { readonly layer: CarriedLayer; markedAt: number }>();
  let lastRecalled: CarriedLayer | undefined;

  async function ownOf(release: ServedRelease): Promise<{ readonly layer: CarriedLayer; markedAt: number }> {
    const known = own.get(release) ?? {
      layer: carry('loaded', [(await definitions.fixed(release)).loaded]),
      markedAt: 0,
    };
    own.set(release, known);
    return known;
  }

  return {
    async pin(release) {
      const known = await ownOf(release);
      const { hash, json } = known.layer;
      const used_at = Date.now();
      if (used_at - known.markedAt < markEveryMs) return hash;
      await db
        .insertInto('job_definitions')
        .values({ hash, used_at, json })
        .onConflict((conflict) => conflict.column('hash').doUpdateSet({ used_at }))
        .execute();
      known.markedAt = used_at;
      return hash;
    },
    async recall(release, hash) {
      if (hash === null || hash === (await ownOf(release)).layer.hash) return undefined;
      if (lastRecalled?.hash === hash) return lastRecalled;
      const stored = db.selectFrom('job_definitions').select('json').where('hash', '=', hash);
      return (lastRecalled = { name: 'loaded', hash, ...(await stored.executeTakeFirstOrThrow()) });
    },
  };
}

export async function dropUnusedDefinitions(db: JobDatabase, now: number): Promise<void> {
  await db
    .deleteFrom('job_definitions')
    .where('used_at', '<', now - keepUnusedMs)
    .where((eb) => eb.not(eb.exists(eb.selectFrom('jobs').select('id').whereRef('definitions', '=', 'hash'))))
    .execute();
}
