import type { DefinitionKind } from '../../catalog/catalog.js';
import type { ReadOnly } from '../../catalog/ids.js';
import type { JsonObject, Resource } from '../../model/json.js';
import type { VersionHead } from '../../store/resources.js';
import { compareKeys, type SortKey } from '../../store/search/order.js';
import { searchParameters } from '../../store/search/parameters.js';
import type { Search } from '../../store/search/sql.js';
import type { Answer, Base, RestRequest } from './exchange.js';
import { fillPage, pageLinks, pageOf } from './paging.js';
import { resourceOf } from './read-only.js';
import { searchReadOnly } from './read-only-search.js';
import { readStored } from './read.js';
import { readSearchQuery } from './search-query.js';
import { subsetOf } from './subset.js';

type Match = ({ readonly head: VersionHead } | { readonly definition: ReadOnly }) & {
  readonly keys: readonly SortKey[];
};

export async function search(base: Base, { kind, query, strict }: RestRequest): Promise<Answer> {
  const parameters = searchParameters({ release: base.release, kind });
  const { criteria, sort, used, issues } = readSearchQuery(kind, parameters, query, strict);
  const subset = subsetOf(query, base.release);
  const page = await pageOf(query, base.store);
  const { total, matches } = await findMatches(base, kind, { criteria, sort, ...page });
  const resources = await fillPage(matches, async (match) => {
    const whole = 'head' in match ? (await readStored(base, match.head)).resource : resourceOf(match.definition);
    return subset?.(whole) ?? whole;
  });
  const url = `${base.url}/${kind}`;
  const links = pageLinks(url, used, page, resources.length, total);
  return { status: 200, resource: searchset(url, resources, total, links), issues };
}

/** `url` is that of the resources' type. */
export function searchset(url: string, resources: readonly Resource[], total: number, link: JsonObject[]): Resource {
  const entry = resources.map((resource) => ({
    fullUrl: `${url}/${String(resource.id)}`,
    resource,
    search: { mode: 'match' },
  }));
  return { resourceType: 'Bundle', type: 'searchset', total, link, ...(entry.length && { entry }) };
}

/** Unless they are sorted, stored resources come first. */
async function findMatches(
  base: Base,
  kind: DefinitionKind,
  wanted: Search,
): Promise<{ total: number; matches: Match[] }> {
  const { sort, offset, count } = wanted;
  const readOnly = await searchReadOnly(base, kind, wanted);
  // In a merged order, a stored match moves back by at most the number of the others.
  const skipped = sort.length ? Math.max(0, offset - readOnly.length) : offset;
  const window = { ...wanted, offset: skipped, count: count && count + offset - skipped };
  const stored = await base.store.search({ release: base.release, kind }, window);
  const merged = [...stored.page, ...readOnly].sort((a, b) => compareKeys(sort, a.keys, b.keys));
  const start = offset - Math.min(skipped, stored.total);
  return { total: stored.total + readOnly.length, matches: merged.slice(start, start + count) };
}
