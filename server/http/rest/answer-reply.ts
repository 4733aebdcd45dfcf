import { writeResource } from '../../formats/resource.js';
import { SmelterError, warning, type Issue } from '../../model/issue.js';
import { operationOutcome } from '../../model/outcome.js';
import type { BaseCall } from '../call.js';
import { formatOf, type Reply } from '../reply.js';
import { etagOf, type Answer } from './exchange.js';

/** Proxies refuse a reply whose headers pass a few kilobytes. */
const warningsInHeader = 5;
const longestWarning = 400;

/** What the reply to a change holds: FHIR's three values of `Prefer: return`. */
export type Return = 'minimal' | 'representation' | 'OperationOutcome';

export function preferredReturn(call: BaseCall): Return | undefined {
  const asked = call.prefer('return')?.toLowerCase();
  return (['minimal', 'representation', 'OperationOutcome'] as const).find((one) => one.toLowerCase() === asked);
}

export function replyOf(call: BaseCall, answer: Answer, returned: Return = 'representation'): Reply {
  const { status, resource, head, location, issues = [] } = answer;
  const url = location && `${call.baseUrl}/${location}`;
  const headers = {
    ETag: head && etagOf(head),
    'Last-Modified': head && new Date(head.lastUpdated).toUTCString(),
    Location: url,
    'Content-Location': url,
    // FHIR gives all formats of a version one ETag, so a cache would answer a request for FML with the JSON it holds.
    'Cache-Control': 'no-store',
    ...warningHeaders(issues),
  };
  if (status === 304) return { status, headers };
  if (returned === 'minimal') return { status: resource ? status : 204, headers };
  if (returned === 'OperationOutcome' || !resource) return { status, headers, resource: operationOutcome(issues) };
  if (call.wanted.format === 'fml' && answer.fml) return { status, headers, body: answer.fml(), format: 'fml' };
  return { status, headers, resource };
}

/** The reply to what is committed. A failure would tell the client otherwise, so what XML cannot hold goes as JSON. */
export function replyOfChange(call: BaseCall, answer: Answer, returned?: Return): Reply {
  const { resource, ...reply } = replyOf(call, answer, returned);
  if (!resource || formatOf(call) !== 'xml') return { ...reply, resource };
  const { release, pretty } = call;
  try {
    return { ...reply, format: 'xml', body: writeResource(resource, { release, format: 'xml', pretty }) };
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    const notice = warning(`The request succeeded, but its reply is JSON. ${error.issues[0]?.message}`);
    return { ...replyOf(call, { ...answer, issues: [notice, ...(answer.issues ?? [])] }, returned), format: 'json' };
  }
}

function warningHeaders(issues: readonly Issue[]): Record<string, string> {
  const warnings = issues.filter(({ severity }) => severity !== 'information');
  if (warnings.length === 0) return {};
  const messages = [...new Set(warnings.map(({ message }) => message))];
  const quoted = messages.slice(0, warningsInHeader).map((message) => {
    const printable = message.slice(0, longestWarning).replace(/[^ -~]/g, '?');
    return `199 smelter "${printable.replace(/["\\]/g, '\\$&')}"`;
  });
  return { 'X-Smelter-Warnings': String(warnings.length), Warning: quoted.join(', ') };
}
