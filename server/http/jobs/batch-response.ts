import { STATUS_CODES } from 'node:http';
import { writeResource } from '../../formats/resource.js';
import { showable } from '../../formats/xml/escape.js';
import type { Delivery } from '../../jobs/transform-job.js';
import { SmelterError, type Issue } from '../../model/issue.js';
import type { Resource } from '../../model/json.js';
import { operationOutcome } from '../../model/outcome.js';
import { statusOf } from '../http-error.js';
import type { Reply } from '../reply.js';

/** Base64 that is also an id. It marks the result's place, which comes before any text of the user's. */
const mark = 'THERESULTGOESHERE000';
const markedResource = new RegExp(`\\{[^{}]*"${mark}"\\}|<Binary[^>]*><id value="${mark}" ?/></Binary>`);

/** The Bundle around a job's result. The result's bytes are set into it unread, so they stay exactly as they were written. */
export function batchResponse(
  { release, format, mediaType, failure, issues, warnings }: Delivery,
  body: Buffer,
): Reply {
  const code = failure ? statusOf(new SmelterError(failure, issues)) : 200;
  const response = {
    status: `${code} ${STATUS_CODES[code]}`,
    ...(issues.length > 0 && { outcome: operationOutcome(format === 'xml' ? issues.map(fitForXml) : issues) }),
  };
  const standIn: Resource = mediaType
    ? { resourceType: 'Binary', contentType: mediaType, ...(body.length > 0 && { data: mark }) }
    : { resourceType: 'Binary', id: mark };
  const entry = failure ? { response } : { resource: standIn, response };
  const text = writeResource({ resourceType: 'Bundle', type: 'batch-response', entry: [entry] }, { release, format });
  const headers = { 'Cache-Control': 'no-store', 'X-Smelter-Warnings': warnings > 0 ? String(warnings) : undefined };
  const place = body.length > 0 ? (mediaType ? new RegExp(mark) : markedResource).exec(text) : null;
  if (!place) return { body: text, format, headers };
  const result = mediaType ? Buffer.from(body.toString('base64')) : withoutDeclaration(body);
  const [before, after] = [text.slice(0, place.index), text.slice(place.index + place[0].length)];
  return { body: Buffer.concat([Buffer.from(before), result, Buffer.from(after)]), format, headers };
}

/** A message may quote a character that XML cannot hold, and that must not cost the client its result. */
function fitForXml(issue: Issue): Issue {
  return JSON.parse(
    JSON.stringify(issue, (_, value: unknown) => (typeof value === 'string' ? showable(value) : value)),
  ) as Issue;
}

function withoutDeclaration(body: Buffer): Buffer {
  return body.toString('latin1', 0, 5) === '<?xml' ? body.subarray(body.indexOf('?>') + 2) : body;
}
