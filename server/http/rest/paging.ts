import { setImmediate as nextTurn } from 'node:timers/promises';
import { stringifyJson } from '../../formats/json-text.js';
import { failure } from '../../model/issue.js';
import type { JsonObject } from '../../model/json.js';
import type { StoreView } from '../../store/store.js';

export interface Page {
  readonly asOf: number;
  readonly offset: number;
  readonly count: number;
}

export const pagingParameters = ['_count', '_offset', '_sequence'];

/** Parameters that shape a reply and select nothing. Paging links repeat them. */
export const replyParameters = ['_format', '_pretty', '_summary', '_elements', '_total'];

const defaultCount = 20;
const largestCount = 1000;
/** In characters of JSON. */
const fullPage = 16_000_000;

/** Links name the change that the first page saw, so a client that edits as it pages misses nothing. */
export async function pageOf(query: URLSearchParams, store: StoreView): Promise<Page> {
  const count = query.get('_summary') === 'count' ? 0 : (wholeNumber(query, '_count') ?? defaultCount);
  return {
    count: Math.min(count, largestCount),
    offset: wholeNumber(query, '_offset') ?? 0,
    asOf: wholeNumber(query, '_sequence') ?? (await store.sequence()),
  };
}

function wholeNumber(query: URLSearchParams, name: string): number | undefined {
  const text = query.get(name);
  if (!text) return undefined;
  if (!/^\d{1,15}$/.test(text)) throw failure('usage', `${name} must be a whole number, not "${text}".`);
  return Number(text);
}

/** Reads the items of a page, and ends it early once it is full: a thousand code systems may not fit in memory. */
export async function fillPage<Item, Json extends JsonObject>(
  items: readonly Item[],
  read: (item: Item) => Promise<Json>,
): Promise<Json[]> {
  const filled: Json[] = [];
  let size = 0;
  for (const item of items) {
    if (size >= fullPage) break;
    if (size > 0) await nextTurn();
    const json = await read(item);
    filled.push(json);
    size += stringifyJson(json).length;
  }
  return filled;
}

/** `used` is the query without the parameters that were ignored, and `shown` the number of entries on this page. */
export function pageLinks(url: string, used: URLSearchParams, page: Page, shown: number, total: number): JsonObject[] {
  const { asOf, offset, count } = page;
  const link = (relation: string, start: number): JsonObject => {
    const query = new URLSearchParams(used);
    query.set('_count', String(count));
    query.set('_offset', String(start));
    query.set('_sequence', String(asOf));
    return { relation, url: `${url}?${query}` };
  };
  const links: JsonObject[] = [{ relation: 'self', url: used.size ? `${url}?${used}` : url }];
  if (count === 0 || (offset === 0 && total <= shown)) return links;
  links.push(link('first', 0));
  if (offset > 0) links.push(link('previous', Math.max(0, offset - count)));
  if (offset + shown < total) links.push(link('next', offset + shown));
  return [...links, link('last', Math.max(0, Math.ceil(total / count) - 1) * count)];
}
