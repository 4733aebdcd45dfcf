import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable, Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { failure } from '../model/issue.js';
import { showDuration, showSize } from '../settings/setting.js';
import type { ServerSettings } from '../settings/settings.js';
import { HttpError } from './http-error.js';

/** The bytes of all request bodies that one server holds. */
export interface BodyBudget {
  held: number;
}

const decompressors = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

/** The body as it arrives, decompressed, and without a limit. */
export function bodyStream(request: IncomingMessage): Readable {
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  // Some clients put their charset here.
  if (encoding === 'identity' || encoding === 'utf-8') return request;
  const stream = decompressors.get(encoding)?.();
  if (!stream) throw failure('unsupported-format', `Content-Encoding ${encoding} is not supported. Use gzip.`);
  request.on('error', (error) => stream.destroy(error));
  // What is left of the request is read and dropped, so that a client that is still sending gets the answer.
  stream.on('close', () => request.unpipe(stream).resume());
  return request.pipe(stream);
}

type BodyLimits = Pick<ServerSettings, 'maxBodySize' | 'maxBufferedSize' | 'maxUploadTime'>;

function tooLarge({ maxBodySize }: BodyLimits): Error {
  return failure(
    'too-large',
    `The body is larger than the body size limit of ${showSize(maxBodySize)} (--max-body-size).`,
  );
}

function tooMany({ maxBufferedSize }: BodyLimits): Error {
  const limit = `the limit of ${showSize(maxBufferedSize)} (--max-buffered-size)`;
  return failure('unavailable', `The bodies of the open requests together pass ${limit}. Try again shortly.`);
}

function tooSlow({ maxUploadTime }: BodyLimits): Error {
  const message = `The body did not arrive within the limit of ${showDuration(maxUploadTime)} (--max-upload-time).`;
  return new HttpError(408, 'timeout', message, { Connection: 'close' });
}

/** Small bodies are not counted, so that large ones cannot crowd them out. */
const uncounted = 64 * 1024;

export function readBody(
  request: IncomingMessage,
  response: ServerResponse,
  limits: BodyLimits,
  budget: BodyBudget,
): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers['content-length']) > limits.maxBodySize) throw tooLarge(limits);
    if (request.destroyed) throw failure('unreadable', 'The request was broken off.');
    const stream = bodyStream(request);
    const chunks: Buffer[] = [];
    let size = 0;
    let counted = 0;
    const fail = (error: Error): void => {
      clearTimeout(timer);
      chunks.length = 0;
      budget.held -= counted;
      counted = 0;
      stream.off('data', take);
      if (stream !== request) stream.destroy();
      reject(error);
    };
    const take = (chunk: Buffer): void => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limits.maxBodySize) return fail(tooLarge(limits));
      if (size <= uncounted || response.closed) return;
      if (counted === 0) response.once('close', () => (budget.held -= counted));
      budget.held += size - counted;
      counted = size;
      if (budget.held > Math.max(limits.maxBufferedSize, size)) fail(tooMany(limits));
    };
    const timer = setTimeout(() => fail(tooSlow(limits)), limits.maxUploadTime);
    stream.on('data', take);
    stream.on('error', ({ message }) => fail(failure('unreadable', `The body cannot be read: ${message}.`)));
    stream.on('end', () => {
      clearTimeout(timer);
      resolve((chunks.length === 1 && chunks.pop()) || Buffer.concat(chunks.splice(0)));
    });
  });
}
