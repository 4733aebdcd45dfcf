import { parseJson } from '../../../formats/json-text.js';
import { failure } from '../../../model/issue.js';
import { isJsonObject, isResource, objectOf, type JsonObject, type Resource } from '../../../model/json.js';
import { operationOutcome } from '../../../model/outcome.js';
import type { BaseCall } from '../../call.js';
import type { Reply } from '../../reply.js';
import { preferredReturn, replyOfChange } from '../answer-reply.js';
import { auditFields, etagOf, statusText, type Answer } from '../exchange.js';
import { withFindings } from '../uploads.js';
import { runBatch } from './batch.js';
import { runTransaction } from './transaction.js';

export async function processBundle(call: BaseCall): Promise<Reply> {
  const { type, entries } = await readBundle(call);
  call.audit({ audit: type });
  const answers = await (type === 'batch' ? runBatch : runTransaction)(call, entries);
  const methods = entries.map(({ request }) => String(objectOf(request)?.method).toUpperCase());
  const isChange = (answer: Answer, at: number): boolean => answer.location !== undefined || methods[at] === 'DELETE';
  const changes = answers.filter((answer, at) => answer.packages ?? (answer.head && isChange(answer, at)));
  call.audit({ changes: changes.map(auditFields) });

  const returned = preferredReturn(call) ?? 'representation';
  const entry: JsonObject[] = [];
  for (const [at, answer] of answers.entries()) {
    const shown = isChange(answer, at) ? returned === 'representation' : methods[at] !== 'HEAD';
    const checked = returned === 'OperationOutcome' && isChange(answer, at);
    entry.push(responseEntry(call, checked ? await withFindings(call, answer) : answer, shown, checked));
  }
  const resource: Resource = { resourceType: 'Bundle', type: `${type}-response`, ...(entry.length && { entry }) };
  const issues = answers.flatMap(({ issues = [] }) => issues.filter(({ severity }) => severity === 'warning'));
  return replyOfChange(call, { status: 200, resource, issues });
}

async function readBundle(call: BaseCall): Promise<{ type: 'batch' | 'transaction'; entries: JsonObject[] }> {
  const bundle = parseJson(await call.run('readBundle', { body: await call.body() }));
  const { type, entry = [] } = isResource(bundle) && bundle.resourceType === 'Bundle' ? bundle : ({} as JsonObject);
  if (type !== 'batch' && type !== 'transaction') {
    throw failure('usage', 'The base takes a Bundle of type batch or transaction.', { path: 'Bundle.type' });
  }
  if (!Array.isArray(entry) || !entry.every(isJsonObject)) {
    throw failure('unreadable', 'Bundle.entry must be a list of objects.', { path: 'Bundle.entry' });
  }
  return { type, entries: entry };
}

function responseEntry(call: BaseCall, answer: Answer, withResource: boolean, withOutcome: boolean): JsonObject {
  const { status, resource, head, location, issues = [] } = answer;
  return {
    ...(withResource && resource && head && { fullUrl: `${call.baseUrl}/${head.kind}/${head.id}` }),
    ...(withResource && resource && { resource }),
    response: {
      status: statusText(status),
      ...(location && { location }),
      ...(head && { etag: etagOf(head), lastModified: head.lastUpdated }),
      ...((withOutcome || issues.length > 0) && { outcome: operationOutcome(issues) }),
    },
  };
}
