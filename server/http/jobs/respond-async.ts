import { submit } from '../../jobs/admission.js';
import { isNdjson } from '../../jobs/bulk/stream.js';
import { unseal } from '../../jobs/envelope.js';
import type { Job, JobDatabase } from '../../jobs/job.js';
import { cancelJob, findJob, readData } from '../../jobs/records.js';
import { formatOf, linesHead, pinRequest, type Delivery, type Order } from '../../jobs/transform-job.js';
import { failure } from '../../model/issue.js';
import type { BaseCall, Call } from '../call.js';
import { transformRequest } from '../operations/operation-request.js';
import { outcomeReply, type Reply } from '../reply.js';
import type { Route } from '../route.js';
import { batchResponse } from './batch-response.js';

function accepted(message: string, headers?: Reply['headers']): Reply {
  const reply = outcomeReply([{ severity: 'information', code: 'informational', message }], 202);
  return { ...reply, headers: { 'Cache-Control': 'no-store', ...headers } };
}

export async function acceptTransform(call: BaseCall): Promise<Reply> {
  const { release, services } = call;
  const request = await transformRequest(call);
  const { body, ...head } = request;
  const inBulk = isNdjson(body.mediaType);
  const id = await submit(services.jobs.ledger, {
    kind: 'transform',
    client: call.client.id,
    idempotencyKey: call.header('idempotency-key'),
    identity: [JSON.stringify([release, head.id, head.query, head.format, inBulk]), body.data],
    async prepare() {
      const { sequence, ...pinned } = await pinRequest(services.jobs, release, request);
      const checking = inBulk
        ? call.run('checkLines', linesHead(head), { sequence })
        : call.run('checkTransform', request, { sequence });
      call.auditMap(await checking);
      return { ...pinned, webhook: call.query.get('webhook') ?? undefined };
    },
  });
  call.audit({ job: id });
  const url = `${call.serverUrl}/jobs/${id}`;
  return accepted(`The job is accepted. Its result will be at ${url}`, {
    'Content-Location': url,
    'Preference-Applied': 'respond-async',
  });
}

async function status(call: Call): Promise<Reply> {
  const { db } = call.services.jobs.ledger;
  const job = await findJob(db, call.params.id ?? '', { client: call.client.id, kind: 'transform' });
  if (job.ended_at === null) {
    const progress = job.progress === null ? job.state : `${job.state}, ${job.progress}`;
    return accepted(`The job is ${progress}.`, { 'X-Progress': progress, 'Retry-After': '1' });
  }
  const result = await deliveryOf(db, job);
  // Between the two reads the job was cancelled, retried or deleted.
  if (!result) return status(call);
  call.audit({ audit: 'read-result', job: job.id });
  return batchResponse(result.head, result.body);
}

async function deliveryOf(db: JobDatabase, job: Job): Promise<{ head: Delivery; body: Buffer } | undefined> {
  const result = await readData(db, job.id, 'result');
  if (result) return unseal<Delivery>(result);
  const request = await readData(db, job.id, 'request');
  if (!request || (await findJob(db, job.id, {})).turn !== job.turn) return undefined;
  const order = unseal<Order>(request).head;
  const { kind, issues } = failure('unavailable', `The job was given up after ${job.attempts} tries. ${job.reason}`);
  return {
    head: { release: order.release, format: formatOf(order), failure: kind, issues, warnings: 0 },
    body: Buffer.of(),
  };
}

async function cancel(call: Call): Promise<Reply> {
  const id = call.params.id ?? '';
  await cancelJob(call.services.jobs.ledger, id, call.client.id);
  call.audit({ job: id });
  return accepted('The job is cancelled, and its data is deleted.');
}

export const statusRoutes: readonly Route[] = [
  {
    method: 'GET',
    path: '/jobs/:id',
    summary: 'The progress of an asynchronous transform, or its result in a batch-response.',
    right: 'transform',
    handle: status,
  },
  {
    method: 'DELETE',
    path: '/jobs/:id',
    summary: 'Cancel an asynchronous transform, and delete its data.',
    right: 'transform',
    audit: 'cancel',
    handle: cancel,
  },
];
