import type { JsonObject } from '../../model/json.js';
import type { Reply } from '../reply.js';

/** Plain JSON. It differs by client and by the second, so no cache may keep it. */
export function jsonReply(value: JsonObject, status = 200, headers?: Reply['headers']): Reply {
  return {
    status,
    headers: { 'Content-Type': 'application/json; charset=utf-8', 'Cache-Control': 'no-store', ...headers },
    body: JSON.stringify(value),
  };
}
