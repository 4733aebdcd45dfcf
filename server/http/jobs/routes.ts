import { isNdjson } from '../../jobs/bulk/stream.js';
import { failure } from '../../model/issue.js';
import { transformNdjson } from '../bulk/ndjson.js';
import type { BaseCall } from '../call.js';
import { linkRoutes } from '../linking/routes.js';
import type { Reply } from '../reply.js';
import type { Route } from '../route.js';
import { operatorRoutes } from './operator.js';
import { acceptTransform, statusRoutes } from './respond-async.js';

export const jobRoutes: readonly Route[] = [...statusRoutes, ...operatorRoutes, ...linkRoutes];

/** Answers a `$transform` that is asynchronous or in bulk, and gives nothing for any other. The body is still unread. */
export function transformOtherwise(call: BaseCall): Promise<Reply> | undefined {
  if (call.query.has('_outputFormat')) {
    const message = '_outputFormat (Bulk Data export) is not supported. To transform many inputs, send NDJSON.';
    throw failure('usage', message, { code: 'not-supported' });
  }
  if (call.prefer('respond-async') !== undefined) return acceptTransform(call);
  if (call.query.has('webhook')) throw failure('usage', 'A webhook needs the header "Prefer: respond-async".');
  return isNdjson(call.header('content-type')) ? transformNdjson(call) : undefined;
}
