import { listJobs, retryJob, summaryOf, type JobFilter } from '../../jobs/records.js';
import { parseJobState } from '../../jobs/states.js';
import { failure } from '../../model/issue.js';
import { nobody } from '../access/client.js';
import { hasCredentials } from '../access/credentials.js';
import type { Call } from '../call.js';
import type { Route } from '../route.js';
import { jsonReply } from './json-reply.js';

/** On a server without credentials, whoever names no customer is its operator. */
function visibleTo({ client: { id }, services: { settings } }: Call): JobFilter {
  return settings.operator.includes(id) || (id === nobody.id && !hasCredentials(settings)) ? {} : { client: id };
}

export const operatorRoutes: readonly Route[] = [
  {
    method: 'GET',
    path: '/jobs',
    summary: "List the caller's jobs, or for an operator all, the newest first. Takes state and _count.",
    right: 'transform',
    async handle(call) {
      const [state, count] = [call.query.get('state'), call.query.get('_count') ?? '100'];
      if (!/^\d{1,4}$/.test(count)) throw failure('usage', '_count must be a whole number up to 9999.');
      const filter = { ...visibleTo(call), state: state === null ? undefined : parseJobState(state) };
      return jsonReply({ jobs: await listJobs(call.services.jobs.ledger.db, filter, Number(count)) });
    },
  },
  {
    method: 'POST',
    path: '/jobs/:id/retry',
    summary: 'Start a FAILED job again.',
    right: 'transform',
    audit: 'retry',
    async handle(call) {
      const job = await retryJob(call.services.jobs.ledger, call.params.id ?? '', visibleTo(call));
      call.audit({ job: job.id });
      return jsonReply(summaryOf(job), 202);
    },
  },
];
