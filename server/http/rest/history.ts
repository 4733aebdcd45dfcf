import { isId } from '../../catalog/ids.js';
import { failure, warning } from '../../model/issue.js';
import type { JsonObject, Resource } from '../../model/json.js';
import type { HistoryQuery, VersionHead } from '../../store/resources.js';
import { timeRange } from '../../store/search/values.js';
import { etagOf, statusText, type Answer, type Base, type RestRequest } from './exchange.js';
import { fillPage, pageLinks, pageOf, pagingParameters, replyParameters } from './paging.js';
import { findReadOnly } from './read-only.js';
import { readStored } from './read.js';
import { subsetOf } from './subset.js';

const known = ['_since', '_at', ...pagingParameters, ...replyParameters];

type HistoryRequest = Pick<RestRequest, 'id' | 'query' | 'strict'> & Partial<Pick<RestRequest, 'kind'>>;

/** Of one resource, of a kind or of the base. A read-only definition has an empty history. */
export async function history(base: Base, { kind, id, query, strict }: HistoryRequest): Promise<Answer> {
  const { release, store } = base;
  if (kind && id !== undefined) {
    const exists =
      isId(id) && ((await store.resources.latest({ release, kind }, id)) ?? (await findReadOnly(base, kind, id)));
    if (!exists) throw failure('not-found', `${kind}/${id} does not exist.`);
  }
  const problems = [...query.keys()]
    .filter((name) => !known.includes(name))
    .map((name) => `A history has no parameter "${name}".`);
  if (strict && problems.length) throw failure('usage', problems.join(' '), { code: 'not-supported' });
  const subset = subsetOf(query, release);
  const page = await pageOf(query, store);
  const times = { since: instantsOf(query, '_since')?.from, during: instantsOf(query, '_at') };
  const { total, page: heads } = await store.resources.history({ release, kind, id, ...times, ...page });
  const entry = await fillPage(heads, async (head) => {
    const whole = head.method === 'DELETE' ? undefined : (await readStored(base, head)).resource;
    return historyEntry(base, head, whole && (subset?.(whole) ?? whole));
  });
  const used = new URLSearchParams([...query].filter(([name]) => known.includes(name)));
  const link = pageLinks([base.url, kind, id, '_history'].filter(Boolean).join('/'), used, page, entry.length, total);
  const resource: Resource = { resourceType: 'Bundle', type: 'history', total, link, ...(entry.length && { entry }) };
  return { status: 200, resource, issues: problems.map((problem) => warning(problem, { code: 'not-supported' })) };
}

function instantsOf(query: URLSearchParams, name: string): HistoryQuery['during'] {
  const text = query.get(name);
  if (!text) return undefined;
  const range = timeRange(text.replace(' ', '+'));
  if (!range) throw failure('usage', `${name} cannot be "${text}". Write a time such as 2024-03-01T12:00:00Z.`);
  return { from: new Date(range.low).toISOString(), to: new Date(range.high).toISOString() };
}

function historyEntry(base: Base, head: VersionHead, resource: Resource | undefined): JsonObject {
  const { kind, id, method, created, lastUpdated } = head;
  return {
    fullUrl: `${base.url}/${kind}/${id}`,
    ...(resource && { resource }),
    request: { method, url: method === 'POST' ? kind : `${kind}/${id}` },
    response: { status: statusText(created ? 201 : 200), etag: etagOf(head), lastModified: lastUpdated },
  };
}
