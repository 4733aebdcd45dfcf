import { countedStates, countJobs } from '../../jobs/records.js';
import { jobKinds } from '../../jobs/states.js';
import { startJobs, type JobService } from '../../linking/service.js';
import type { Runtime } from '../../workers/runtime.js';
import type { Metrics } from '../metrics.js';

export type { JobService };

/** Starts the jobs, and puts the depth of their queue into the metrics. */
export async function startJobService(runtime: Runtime, { registry }: Metrics): Promise<JobService> {
  const { Gauge } = await import('prom-client');
  const jobs = await startJobs(runtime);
  new Gauge({
    name: 'smelter_jobs',
    help: 'Jobs that wait, run or have failed, of all instances. Absent while the database is away.',
    labelNames: ['kind', 'state'],
    registers: [registry],
    async collect() {
      const counts = await countJobs(jobs.ledger.db).catch(() => undefined);
      this.reset();
      if (!counts) return;
      for (const kind of jobKinds) for (const state of countedStates) this.set({ kind, state }, 0);
      for (const { kind, state, count } of counts) this.set({ kind, state }, count);
    },
  });
  return jobs;
}
