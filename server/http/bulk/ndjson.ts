import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { BulkTotals, transformStream } from '../../jobs/bulk/stream.js';
import { linesHead } from '../../jobs/transform-job.js';
import { failure, SmelterError } from '../../model/issue.js';
import { operationOutcome } from '../../model/outcome.js';
import type { BaseCall } from '../call.js';
import { HttpError } from '../http-error.js';
import { transformHead } from '../operations/operation-request.js';
import type { Reply } from '../reply.js';
import { withRelief } from './relief.js';

/** The reply to a short request is held back up to this size, so that its counts can be headers, which every client shows. */
const shortRequest = 2 ** 20;
const mostHeld = 8 * 2 ** 20;

function countsOf({ lines, failed, warnings }: BulkTotals): Record<string, string> {
  return { 'X-Smelter-Lines': `${lines}`, 'X-Smelter-Failed': `${failed}`, 'X-Smelter-Warnings': `${warnings}` };
}

export async function transformNdjson(call: BaseCall): Promise<Reply> {
  const { release, response, services } = call;
  const { pool, settings, definitions, jobs } = services;
  if (call.format === 'xml') throw new HttpError(406, 'not-supported', 'The results of NDJSON are NDJSON, not XML.');
  const head = linesHead(transformHead(call), call.header('content-type'));
  const sequence = await definitions.sequence();
  call.auditMap(await call.run('checkLines', head, { sequence }));

  const plain = `${call.header('accept')}`.includes('x-ndjson');
  const headers = {
    'Content-Type': `application/${plain ? 'x-' : 'fhir+'}ndjson; charset=utf-8`,
    // Compression, ours or a proxy's, would hold lines back.
    'Cache-Control': 'no-store, no-transform',
  };
  const options = { release, sequence, signal: call, link: (code: string) => jobs.link(call.client.id, code) };
  const input = withRelief(readable(call.stream()), response, settings.maxBulkSpool);
  const totals = new BulkTotals();
  const holdUpTo = Number(call.header('content-length')) <= shortRequest ? mostHeld : 0;
  const held: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const batch of transformStream(input, { pool, settings, head, options })) {
      totals.add(batch);
      held.push(batch.body);
      if ((size += batch.body.length) <= holdUpTo) continue;
      const trailer = call.request.httpVersion === '1.0' ? {} : { Trailer: Object.keys(countsOf(totals)).join(', ') };
      if (!response.headersSent) response.writeHead(200, { ...headers, ...trailer });
      for (const bytes of held.splice(0)) await write(response, bytes);
    }
  } catch (error) {
    if (response.headersSent && error instanceof SmelterError) await breakOff(response, error, totals);
    throw error;
  } finally {
    call.audit({ ...totals });
  }
  if (!response.headersSent) return { body: Buffer.concat(held), headers: { ...headers, ...countsOf(totals) } };
  response.addTrailers(countsOf(totals));
  return {};
}

async function* readable(stream: Readable): AsyncGenerator<Uint8Array> {
  try {
    yield* stream.iterator({ destroyOnReturn: false });
  } catch (error) {
    throw failure('unreadable', `The body cannot be read: ${(error as Error).message}.`);
  }
}

/** Waits while the client is behind. */
async function write(response: ServerResponse, bytes: Uint8Array): Promise<void> {
  if (response.destroyed) throw failure('unavailable', 'The client has hung up.');
  if (response.write(bytes)) return;
  await new Promise<void>((resolve) => {
    const done = (): void => {
      response.off('drain', done).off('close', done);
      resolve();
    };
    response.on('drain', done).on('close', done);
  });
}

/** The status has been sent. So a last line says why, and the connection is then cut, lest half a reply pass for a whole. */
async function breakOff(response: ServerResponse, { issues }: SmelterError, { lines }: BulkTotals): Promise<void> {
  const told = issues.map((issue) => ({ ...issue, message: `Stopped after ${lines} results: ${issue.message}` }));
  if (response.destroyed) return;
  await new Promise((resolve) =>
    response.once('close', resolve).write(`${JSON.stringify(operationOutcome(told))}\n`, resolve),
  );
}
