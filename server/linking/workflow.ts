import { existsSync, readFileSync } from 'node:fs';
import type { Content } from '../formats/content.js';
import { decode } from '../formats/decode.js';
import { parseJson, stringifyJson } from '../formats/json-text.js';
import { submit } from '../jobs/admission.js';
import type { Attempt, Ending, Handler, JobDatabase, JobSettings, Pause } from '../jobs/job.js';
import { isFinal, pinRequest, runStored, type Jobs } from '../jobs/transform-job.js';
import { failure, type Issue } from '../model/issue.js';
import { isResource, type JsonObject, type Resource } from '../model/json.js';
import { operationOutcome } from '../model/outcome.js';
import { isCanonical } from '../pipeline/find-map.js';
import { defaultLinkMap } from './default-map.js';
import { addLink, currentLink } from './links.js';
import { lookUp, questionsFor, type Trail } from './lookup.js';
import { readLinkRequest } from './request.js';
import type { Upstream } from './upstream.js';

export interface Linking extends Jobs {
  /** The parameter of `$transform` that gives the map from a customer's record to a Patient. */
  readonly linkMap: JsonObject;
}

export function linkMapOf({ linkMap }: JobSettings): JsonObject {
  if (linkMap === undefined) return { name: 'map', valueString: defaultLinkMap };
  if (isCanonical(linkMap) && !existsSync(linkMap)) return { name: 'source', valueUri: linkMap };
  try {
    return { name: 'map', valueString: decode({ data: readFileSync(linkMap), name: linkMap }).text };
  } catch (error) {
    throw failure(
      'usage',
      `--link-map is neither a canonical URL nor a file that can be read: ${(error as Error).message}`,
    );
  }
}

export function upstreamOf({ linkServer, linkToken }: JobSettings): Upstream {
  if (linkServer) return { base: linkServer.replace(/\/+$/, ''), token: linkToken };
  throw failure('not-found', 'Patient linking is off. Start the server with --link-server.', { code: 'not-supported' });
}

/** Gives the id of the workflow. */
export function submitLink(
  linking: Linking,
  { client, idempotencyKey, body }: { client: string; idempotencyKey?: string; body: Content },
): Promise<string> {
  const { settings, pool } = linking.runtime;
  const { text } = decode(body);
  const json = parseJson(text);
  return submit(linking.ledger, {
    kind: 'link',
    client,
    idempotencyKey,
    identity: [stringifyJson(json)],
    async prepare() {
      upstreamOf(settings);
      const { patientId, record, webhook } = readLinkRequest(json, settings.linkMap === undefined);
      const parameter = [linking.linkMap, { name: 'resource', valueString: stringifyJson(record) }];
      const data = stringifyJson({ resourceType: 'Parameters', parameter });
      const request = {
        body: { data },
        query: '',
        format: 'json',
        pretty: false,
        mayInline: true,
        validate: false,
      } as const;
      const { sequence, ...pinned } = await pinRequest(linking, settings.fhirVersion, request);
      if (settings.linkMap) await pool.run('checkTransform', request, { release: settings.fhirVersion, sequence });
      return { ...pinned, subject: patientId, webhook, confirm: (db) => refuseLinked(db, client, patientId) };
    },
  });
}

async function refuseLinked(db: JobDatabase, client: string, patient: string): Promise<void> {
  const link = await currentLink(db, client, patient);
  if (!link) return;
  const message = `This patient is already linked, to Patient/${link.internal}. To link it anew, DELETE the link first.`;
  throw failure('conflict', message, { code: 'duplicate' });
}

export function linkHandler(jobs: Jobs): Handler {
  return { kind: 'link', concurrency: 8, run: (attempt) => runWorkflow(jobs, attempt) };
}

type Checkpoint = { wanted: Resource; trail?: Trail };

async function runWorkflow(jobs: Jobs, attempt: Attempt): Promise<Ending | Pause> {
  const { settings } = jobs.ledger;
  const { id, client, subject, checkpoint } = attempt.job;
  const patient = subject ?? '';
  // A failed workflow may be retried after a later one has made the link.
  const linked = await currentLink(jobs.ledger.db, client, patient);
  if (linked) return { state: 'LINKED', outcome: { outcome: 'LINKED', 'internal-patient-id': linked.internal } };

  const start = checkpoint === null ? await toPatient(jobs, attempt) : (JSON.parse(checkpoint) as Checkpoint);
  if ('state' in start) return start;
  const { wanted, trail } = start;
  const upstream = upstreamOf(settings);
  const found = await lookUp(upstream, { wanted, method: settings.linkBy, from: trail }, attempt.signal);
  if ('trail' in found)
    return { state: 'REQUESTED', checkpoint: { wanted, trail: found.trail }, afterMs: found.afterMs };
  const audit = { outcome: found.outcome };
  if (found.outcome !== 'LINKED') return { state: 'NO_RESULTS', outcome: found, audit };
  return {
    state: 'LINKED',
    outcome: { outcome: 'LINKED', 'internal-patient-id': found.id },
    commit: (db) => addLink(db, { client, patient, server: upstream.base, internal: found.id, job: id }),
    audit,
  };
}

async function toPatient(jobs: Jobs, attempt: Attempt): Promise<Checkpoint | Ending> {
  const failed = (reason: string, issues?: readonly Issue[]): Ending => ({
    state: 'FAILED',
    reason,
    outcome: issues && { issues: operationOutcome(issues) },
  });
  try {
    const { body, issues, warningCount } = await runStored(jobs, attempt);
    const wanted = parseJson(Buffer.from(body).toString());
    if (!isResource(wanted) || wanted.resourceType !== 'Patient')
      return failed('The link map does not give a Patient.');
    // What was dropped might have told two people apart.
    if (warningCount > 0) return failed('The link map dropped part of the record.', issues);
    if (questionsFor(wanted, jobs.ledger.settings.linkBy).length > 0) return { wanted };
    return failed(
      'The Patient has neither an identifier with a system, nor a name and a full birth date to search by.',
    );
  } catch (error) {
    if (!isFinal(error)) throw error;
    return failed('The link map failed on the record.', error.issues);
  }
}
