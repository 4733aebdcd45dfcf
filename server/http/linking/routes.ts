import { statusOf } from '../../jobs/moves.js';
import { findJob } from '../../jobs/records.js';
import { linkHistory, requireLink, unlink, type Link } from '../../linking/links.js';
import { readPatient } from '../../linking/upstream.js';
import { submitLink, upstreamOf } from '../../linking/workflow.js';
import { failure } from '../../model/issue.js';
import type { JsonObject } from '../../model/json.js';
import type { Call } from '../call.js';
import { HttpError } from '../http-error.js';
import { jsonReply } from '../jobs/json-reply.js';
import type { Reply } from '../reply.js';
import type { Route } from '../route.js';

async function link(call: Call): Promise<Reply> {
  const request = { client: call.client.id, idempotencyKey: call.header('idempotency-key'), body: await call.body() };
  const id = await submitLink(call.services.jobs, request);
  call.audit({ job: id });
  const url = `${call.serverUrl}/link/status/${id}`;
  return jsonReply({ 'workflow-id': id }, 202, { 'Content-Location': url, Location: url });
}

async function status({ services, client, params: { id = '' } }: Call): Promise<Reply> {
  const job = await findJob(services.jobs.ledger.db, id, { client: client.id, kind: 'link' });
  return jsonReply(statusOf(job), 200, job.ended_at === null ? { 'Retry-After': '1' } : {});
}

function describeLink({ status, internal, job, changed_at }: Link): JsonObject {
  return {
    status,
    'internal-patient-id': internal,
    'workflow-id': job ?? undefined,
    time: new Date(changed_at).toISOString(),
  };
}

async function history({ services, client, params: { id = '' } }: Call): Promise<Reply> {
  const links = (await linkHistory(services.jobs.ledger.db, client.id, id)).map(describeLink);
  if (links.length === 0) throw failure('not-found', `The patient "${id}" has never been linked.`);
  return jsonReply({ 'patient-id': id, ...links[0], history: links.reverse() });
}

async function remove(call: Call): Promise<Reply> {
  await unlink(call.services.jobs.ledger.db, call.client.id, call.params.id ?? '');
  return history(call);
}

async function patient({ services, client, params: { id = '' } }: Call): Promise<Reply> {
  const { internal } = await requireLink(services.jobs.ledger.db, client.id, id);
  const resource = await readPatient(upstreamOf(services.settings), internal);
  if (!resource) throw new HttpError(410, 'deleted', 'The patient server no longer has the linked patient.');
  return { resource, headers: { 'Cache-Control': 'no-store' } };
}

const unlinking = {
  method: 'DELETE',
  summary: 'Unlink a patient.',
  right: 'transform',
  audit: 'unlink',
  handle: remove,
} as const;

/** An `:id` is the customer's own id of a patient, except under `status`. */
export const linkRoutes: readonly Route[] = [
  {
    method: 'POST',
    path: '/link',
    summary: "Link a customer's patient.",
    right: 'transform',
    audit: 'link',
    handle: link,
  },
  {
    method: 'GET',
    path: '/link/status/:id',
    summary: "A link workflow's state and outcome.",
    right: 'transform',
    handle: status,
  },
  {
    method: 'GET',
    path: '/link/:id',
    summary: "A patient's link and its history.",
    right: 'transform',
    handle: history,
  },
  { path: '/link/:id', ...unlinking },
  {
    method: 'GET',
    path: '/patient/:id',
    summary: 'The linked patient.',
    right: 'read',
    audit: 'read-patient',
    handle: patient,
  },
  { path: '/patient/:id', ...unlinking },
];
