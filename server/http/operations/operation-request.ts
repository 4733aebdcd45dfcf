import type { OperationRequest } from '../../workers/request/arguments.js';
import type { TransformRequest } from '../../workers/request/transform-request.js';
import { mayInline } from '../access/client.js';
import type { Call } from '../call.js';

/** What a worker thread needs to know of a call, without its body. */
function operationHead(call: Call): Omit<OperationRequest, 'body'> {
  const { queryText: query, params, format, pretty, client, services } = call;
  return { query, id: params.id, format, pretty, mayInline: mayInline(client, services.settings) };
}

export async function operationRequest(call: Call): Promise<OperationRequest> {
  return { ...operationHead(call), body: await call.body() };
}

export function transformHead(call: Call): Omit<TransformRequest, 'body'> {
  return { ...operationHead(call), validate: call.services.settings.validate };
}

export async function transformRequest(call: Call): Promise<TransformRequest> {
  return { ...transformHead(call), body: await call.body() };
}
