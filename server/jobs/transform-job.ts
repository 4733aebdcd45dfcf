import { Readable } from 'node:stream';
import type { Format } from '../formats/syntax.js';
import { SmelterError, type FailureKind, type Issue } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import type { TransformResult } from '../pipeline/request.js';
import type { RunOptions } from '../workers/pool.js';
import type { TransformRequest } from '../workers/request/transform-request.js';
import type { Runtime } from '../workers/runtime.js';
import type { LinesHead } from '../workers/tasks/lines.js';
import type { Prepared } from './admission.js';
import { BulkTotals, isNdjson, transformStream } from './bulk/stream.js';
import { largestBody, seal, tooLargeForJob, unseal } from './envelope.js';
import type { Attempt, Ending, Handler, Ledger } from './job.js';
import type { Pinning } from './pinning.js';

/** What it takes to accept and run jobs. */
export interface Jobs {
  readonly runtime: Runtime;
  readonly ledger: Ledger;
  readonly pinning: Pinning;
  /** The internal patient that a client has linked to an id of its own. */
  link(client: string, code: string): Promise<{ system?: string; code: string } | undefined>;
}

/** The head of a stored request. Later releases must read it, so it is spelled out and not derived from a task's input. */
export interface Order {
  readonly release: ServedRelease;
  /** The change of the store as of which it sees definitions. */
  readonly sequence: number;
  readonly query: string;
  readonly id?: string;
  readonly format?: Format;
  readonly pretty: boolean;
  readonly mayInline: boolean;
  readonly validate: boolean;
  readonly mediaType?: string;
}

/** The head of a stored result, which later releases must read as well. */
export interface Delivery {
  readonly release: ServedRelease;
  readonly format: Format;
  /** Of a result that is no FHIR resource. */
  readonly mediaType?: string;
  readonly failure?: FailureKind;
  readonly issues: readonly Issue[];
  readonly warnings: number;
}

/** Fixes a request to the definitions as they are now. Check it under the sequence number that this gives. */
export async function pinRequest(
  { runtime, pinning }: Jobs,
  release: ServedRelease,
  { body: { data, mediaType }, query, id, format, pretty, mayInline, validate }: TransformRequest,
): Promise<Prepared & { readonly sequence: number }> {
  const [sequence, definitions] = await Promise.all([runtime.definitions.sequence(), pinning.pin(release)]);
  const order: Order = { release, sequence, query, id, format, pretty, mayInline, validate, mediaType };
  return { request: seal(order, data), definitions, sequence };
}

/** A line of NDJSON is JSON, in the charset that was declared for the whole. */
export function linesHead(head: Omit<TransformRequest, 'body'>, mediaType = ''): LinesHead {
  const input = { name: 'request', mediaType: mediaType.replace(/^[^;]*/, 'application/json') };
  return { ...head, input, withIssues: false };
}

async function runOptions(
  { runtime, pinning, link }: Jobs,
  { job, signal }: Attempt,
  { release, sequence }: Order,
): Promise<[Pick<LinesHead, 'carried'>, RunOptions & Pick<Order, 'sequence'>]> {
  return [
    { carried: await pinning.recall(release, job.definitions) },
    { release, sequence, signal, maxRunTime: runtime.settings.maxJobRunTime, link: (code) => link(job.client, code) },
  ];
}

/** Runs a stored request as it would have run when it was accepted. */
export async function runStored(jobs: Jobs, attempt: Attempt): Promise<TransformResult> {
  const { head, body } = unseal<Order>(attempt.request);
  const [carrying, options] = await runOptions(jobs, attempt, head);
  const request = { ...head, ...carrying, body: { data: body, mediaType: head.mediaType } };
  return jobs.runtime.pool.run('transformJob', request, options);
}

/** What is wrong with the map or the data, as opposed to a bug or a fault that passes. It may quote the data. */
export function isFinal(error: unknown): error is SmelterError {
  return error instanceof SmelterError && error.kind !== 'unavailable';
}

async function runSingle(jobs: Jobs, attempt: Attempt, { release }: Order): Promise<Ending> {
  const { body, format, isResource, issues, warningCount: warnings, map } = await runStored(jobs, attempt);
  const mediaType = isResource ? undefined : `application/${format}`;
  const result = seal({ release, format, mediaType, issues, warnings } satisfies Delivery, body);
  return { state: 'COMPLETED', result, outcome: { warnings }, audit: { map: map.url, version: map.version, warnings } };
}

async function runLines(jobs: Jobs, attempt: Attempt, order: Order, input: Buffer): Promise<Ending> {
  const { pool, settings } = jobs.runtime;
  const [carrying, options] = await runOptions(jobs, attempt, order);
  const head = { ...linesHead(order, order.mediaType), ...carrying };
  const totals = new BulkTotals();
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const batch of transformStream(Readable.from([input]), { pool, settings, head, options })) {
    if ((size += batch.body.length) > largestBody) throw tooLargeForJob();
    pieces.push(batch.body);
    totals.add(batch);
    attempt.report(`${totals.lines} lines`);
  }
  const { lines, failed, warnings } = totals;
  const message = `Of ${lines} lines, ${failed} failed. There were ${warnings} warnings, which explain=true lists.`;
  const issues = [
    { severity: failed + warnings > 0 ? 'warning' : 'information', code: 'informational', message },
  ] as const;
  const { release, format = 'json' } = order;
  const delivery: Delivery = { release, format, mediaType: 'application/fhir+ndjson', issues, warnings };
  return { state: 'COMPLETED', result: seal(delivery, Buffer.concat(pieces)), outcome: { ...totals }, audit: totals };
}

export function transformHandler(jobs: Jobs): Handler {
  return {
    kind: 'transform',
    // A job spends much of its time waiting for the database.
    concurrency: 2 * jobs.runtime.settings.workers,
    async run(attempt) {
      const { head, body } = unseal<Order>(attempt.request);
      try {
        return await (isNdjson(head.mediaType) ? runLines(jobs, attempt, head, body) : runSingle(jobs, attempt, head));
      } catch (error) {
        if (!isFinal(error)) throw error;
        const issues = error.issues.map((one) => ({
          ...one,
          message: one.message.replace('--max-run-time', '--max-job-run-time'),
        }));
        const delivery: Delivery = {
          release: head.release,
          format: formatOf(head),
          failure: error.kind,
          issues,
          warnings: 0,
        };
        const reason = error.kind === 'limit' ? 'The run passed a limit.' : 'The map or the data is at fault.';
        return { state: 'FAILED', reason, result: seal(delivery) };
      }
    },
  };
}

/** The format in which a failure is told. */
export function formatOf({ format, mediaType }: Order): Format {
  return format ?? (mediaType?.includes('xml') ? 'xml' : 'json');
}
