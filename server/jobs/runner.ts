import { setTimeout as sleep } from 'node:timers/promises';
import { SmelterError } from '../model/issue.js';
import { describeBug } from '../workers/log.js';
import type { Handler, Job, Ledger } from './job.js';
import { end, move, requeue, setBack } from './moves.js';
import { readData } from './records.js';

/** How long a stopping process lets its jobs run before it hands them back. */
const graceMs = 5000;

/** A job that cannot be taken, on a full disk say, stays due, and would be offered again at once. */
const faultPauseMs = 1000;

/** Runs the jobs of one kind until the function that is returned is called. */
export function startRunner(ledger: Ledger, handler: Handler): () => Promise<void> {
  const running = new Set<AbortController>();
  const stop = ledger.queue.consume(handler.kind, handler.concurrency, async (id) => {
    const controller = new AbortController();
    running.add(controller);
    try {
      const job = await move(ledger.db, { id }, 'IN_PROGRESS', { due_at: Date.now() + ledger.settings.jobLease });
      if (job) await attempt(ledger, handler, job, controller);
    } catch (error) {
      logFault(ledger, error, 'A job could not be updated, and is left to the reconciler');
      await sleep(faultPauseMs);
    } finally {
      running.delete(controller);
    }
  });
  return async () => {
    const timer = setTimeout(() => running.forEach((controller) => controller.abort()), graceMs);
    await stop().finally(() => clearTimeout(timer));
  };
}

async function attempt(ledger: Ledger, handler: Handler, job: Job, controller: AbortController): Promise<void> {
  const { signal } = controller;
  const lease = holdLease(ledger, job, controller);
  try {
    const request = await readData(ledger.db, job.id, 'request');
    if (!request) return;
    const step = await handler.run({ job, request, signal, report: lease.report });
    if (step.state !== 'REQUESTED') await end(ledger, job, step);
    else await requeue(ledger, job, step.state, step.afterMs, { checkpoint: JSON.stringify(step.checkpoint) });
  } catch (error) {
    if (signal.aborted) {
      await requeue(ledger, job, 'RECEIVED', 0);
    } else if (error instanceof SmelterError) {
      const reason = error.issues.map(({ message }) => message).join(' ');
      await (error.kind === 'unavailable'
        ? setBack(ledger, job, reason)
        : end(ledger, job, { state: 'FAILED', reason }));
    } else {
      logFault(ledger, error, 'A job met a bug');
      await setBack(ledger, job, 'A bug in Smelter stopped the job. The log has the details.');
    }
  } finally {
    lease.release();
  }
}

/** Renews the lease and stores the progress. This is also how a run learns that its job was cancelled. */
function holdLease(
  { db, settings: { jobLease } }: Ledger,
  { id, turn }: Job,
  controller: AbortController,
): { report(progress: string): void; release(): void } {
  let progress: string | null = null;
  let renewing = false;
  const renew = async (): Promise<void> => {
    if (renewing) return;
    renewing = true;
    const update = db.updateTable('jobs').set({ due_at: Date.now() + jobLease, progress });
    // While the database is away nobody else can take the job either, so the run goes on.
    const [result] = await update
      .where('id', '=', id)
      .where('turn', '=', turn)
      .execute()
      .catch(() => []);
    if (result?.numUpdatedRows === 0n) controller.abort();
    renewing = false;
  };
  const timer = setInterval(renew, Math.min(jobLease / 4, 1000));
  return { report: (text) => (progress = text), release: () => clearInterval(timer) };
}

export function logFault({ log }: Pick<Ledger, 'log'>, error: unknown, message: string): void {
  if (error instanceof SmelterError) return log.warn({ reason: error.message }, message);
  log.error({ bug: describeBug(error) }, message);
}
