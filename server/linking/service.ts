import { openLedger } from '../jobs/ledger.js';
import { createPinning } from '../jobs/pinning.js';
import { startReconciler } from '../jobs/reconciler.js';
import { startRunner } from '../jobs/runner.js';
import { transformHandler } from '../jobs/transform-job.js';
import { webhookHandler } from '../jobs/webhook.js';
import type { Runtime } from '../workers/runtime.js';
import { currentLink, otherServer } from './links.js';
import { linkHandler, linkMapOf, upstreamOf, type Linking } from './workflow.js';

export interface JobService extends Linking {
  /** Lets running jobs end or hands them back. Call it before the runtime is closed. */
  close(): Promise<void>;
}

/** Starts the reconciler, and runs the kinds of job that this process is set up for. Others wait for one that is. */
export async function startJobs(runtime: Runtime): Promise<JobService> {
  const { store, settings, log, definitions } = runtime;
  const linkMap = linkMapOf(settings);
  const ledger = await openLedger(store, settings, log);
  const linkedOn = settings.linkServer && (await otherServer(ledger.db, upstreamOf(settings).base));
  if (linkedOn)
    log.warn({ linkedOn }, 'Links were made with another --link-server. Its ids may mean other patients here.');
  const jobs: Linking = {
    runtime,
    ledger,
    linkMap,
    pinning: createPinning(ledger.db, definitions),
    async link(client, code) {
      const link = await currentLink(ledger.db, client, code);
      return link && { code: link.internal };
    },
  };
  const handlers = [
    transformHandler(jobs),
    ...(settings.linkServer ? [linkHandler(jobs)] : []),
    ...(settings.webhookSecret.length > 0 ? [webhookHandler(settings)] : []),
  ];
  const stops = [startReconciler(ledger), ...(settings.noJobs ? [] : handlers.map((one) => startRunner(ledger, one)))];
  return {
    ...jobs,
    async close() {
      await Promise.all(stops.map((stop) => stop()));
      await ledger.queue.close();
    },
  };
}
