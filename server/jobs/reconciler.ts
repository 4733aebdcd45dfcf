import { setImmediate as nextTurn } from 'node:timers/promises';
import { keyLifetimeMs } from './admission.js';
import { dropUnusedDefinitions } from './pinning.js';
import type { Ledger } from './job.js';
import { setBack } from './moves.js';
import { logFault } from './runner.js';

/** Rows for one statement, so that a large backlog does not hold the database. */
const chunk = 1000;

/** Every process runs one. They need no leader, since each move is fenced. Gives the function that stops it. */
export function startReconciler(ledger: Ledger): () => Promise<void> {
  let round: Promise<void> | undefined;
  const tick = (): void => {
    round ??= reconcile(ledger)
      .catch((error: unknown) => logFault(ledger, error, 'Jobs could not be reconciled'))
      .finally(() => (round = undefined));
  };
  const timer = setInterval(tick, Math.min(ledger.settings.jobLease / 4, 5000));
  tick();
  return async () => {
    clearInterval(timer);
    await round;
  };
}

/** Requeues stuck work, and deletes what has had its time. */
export async function reconcile(ledger: Ledger): Promise<void> {
  const { db, queue, settings } = ledger;
  const now = Date.now();
  const stuck = db.selectFrom('jobs').selectAll().where('state', '=', 'IN_PROGRESS').where('due_at', '<', now);
  for (const job of await stuck.limit(chunk).execute()) {
    await setBack(ledger, job, 'The process that ran the job stopped or lost the database.');
  }
  await queue.mend(now - settings.jobLease);

  await db
    .deleteFrom('idempotency_keys')
    .where('created_at', '<=', now - keyLifetimeMs)
    .execute();
  const expired = db
    .selectFrom('jobs')
    .select('id')
    .where('ended_at', '<', now - settings.jobRetention);
  // The second test of `ended_at` spares a job that an operator retries at this moment.
  const deletion = db.deleteFrom('jobs').where('id', 'in', expired.limit(chunk)).where('ended_at', 'is not', null);
  while ((await deletion.executeTakeFirst()).numDeletedRows === BigInt(chunk)) await nextTurn();
  await dropUnusedDefinitions(db, now);
}
