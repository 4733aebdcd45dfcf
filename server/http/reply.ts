import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { stringifyJson } from '../formats/json-text.js';
import { writeResource } from '../formats/resource.js';
import { failure, SmelterError, type Issue } from '../model/issue.js';
import type { Resource } from '../model/json.js';
import { operationOutcome } from '../model/outcome.js';
import { describeBug } from '../workers/log.js';
import type { Call } from './call.js';
import { HttpError, statusOf } from './http-error.js';
import { mediaTypeOf, type Format } from './negotiation.js';

export interface Reply {
  /** By default 200. */
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string | undefined>>;
  /** Written on the main thread, in the format that the client asked for. */
  readonly resource?: Resource;
  /** In place of `resource`: what is already written. It needs `format`, or else a `Content-Type` header. */
  readonly body?: Uint8Array | string | Readable;
  readonly format?: Format;
  /** False for a logical model or untyped JSON. */
  readonly isResource?: boolean;
}

/** FHIR: without `_format` or `Accept`, answer in the format of the request. */
export function formatOf(call: Call): 'json' | 'xml' {
  return call.format ?? (call.header('content-type')?.includes('xml') ? 'xml' : 'json');
}

export async function send(call: Call, reply: Reply): Promise<void> {
  const { response, release, pretty } = call;
  const { status = 200, headers, resource } = reply;
  let { body, format } = reply;
  if (resource) {
    format ??= formatOf(call);
    body = format === 'xml' ? writeResource(resource, { release, format, pretty }) : stringifyJson(resource, pretty);
  }
  response.statusCode = status;
  if (format) response.setHeader('Content-Type', mediaTypeOf(format, call.wanted, reply.isResource));
  for (const name in headers) if (headers[name] !== undefined) response.setHeader(name, headers[name]);
  if (body instanceof Readable) return pipeline(body, response);
  if (body !== undefined) response.setHeader('Content-Length', Buffer.byteLength(body));
  if (body !== undefined && closesEarly(call)) linger(call, body);
  else response.end(body);
}

function closesEarly({ request, response }: Call): boolean {
  return !request.complete && (!response.shouldKeepAlive || response.getHeader('connection') === 'close');
}

const lingerMs = 10_000;

/** A socket that is closed while the client still sends is reset, and the client then never reads the answer. */
function linger({ request, response }: Call, body: Uint8Array | string): void {
  response.write(body);
  const timer = setTimeout(() => response.end(), lingerMs).unref();
  response.once('close', () => clearTimeout(timer));
  request.once('end', () => response.end()).resume();
}

export function outcomeReply(issues: readonly Issue[], status = 200): Reply {
  return { status, resource: operationOutcome(issues) };
}

/** Every failure is an OperationOutcome. Of a bug, the client learns only the id under which it is logged. */
export function failureReply(call: Call, thrown: unknown): Reply {
  const error = thrown instanceof URIError ? failure('usage', 'The URL has a malformed % escape.') : thrown;
  if (!(error instanceof SmelterError)) {
    call.audit({ bug: describeBug(error) });
    const message = `Smelter has a bug. The server's log has the details under the request id ${call.id}.`;
    return outcomeReply([{ severity: 'error', code: 'exception', message }], 500);
  }
  call.audit({ issue: error.issues[0]?.code });
  const status = statusOf(error);
  const headers = { ...(status === 503 && { 'Retry-After': '1' }), ...(error instanceof HttpError && error.headers) };
  return { ...outcomeReply(error.issues, status), headers };
}
