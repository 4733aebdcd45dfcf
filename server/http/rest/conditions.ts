import type { DefinitionKind } from '../../catalog/catalog.js';
import type { ReadOnly } from '../../catalog/ids.js';
import { failure } from '../../model/issue.js';
import type { VersionHead } from '../../store/resources.js';
import { searchParameters } from '../../store/search/parameters.js';
import { HttpError } from '../http-error.js';
import { etagOf, namesVersion, type Base, type RestRequest } from './exchange.js';
import { searchReadOnly } from './read-only-search.js';
import { readSearchQuery } from './search-query.js';

/**
 * The one stored resource that a condition selects, or else the read-only definitions that it does. A parameter that
 * is unknown or empty is refused, since without it the condition could select something else.
 */
export async function findByCondition(
  base: Base,
  kind: DefinitionKind,
  query: URLSearchParams,
): Promise<{ stored?: VersionHead; readOnly: readonly ReadOnly[] }> {
  const shelf = { release: base.release, kind };
  const { criteria } = readSearchQuery(kind, searchParameters(shelf), query, true);
  if (criteria.length === 0 || [...query.values()].includes('')) {
    throw failure('usage', `Name the ${kind} by its id, or by search parameters with values, such as ?url=...`);
  }
  const search = { criteria, sort: [], asOf: await base.store.sequence(), offset: 0, count: 2 };
  const { total, page } = await base.store.search(shelf, search);
  if (total > 1) throw ambiguous(kind, total);
  const readOnly = total ? [] : await searchReadOnly(base, kind, search);
  return { stored: page[0]?.head, readOnly: readOnly.map(({ definition }) => definition) };
}

/** The one resource, stored or not, that a condition selects. */
export async function findOne(
  base: Base,
  kind: DefinitionKind,
  condition: string,
): Promise<VersionHead | ReadOnly | undefined> {
  // Some clients send the whole search URL.
  const query = new URLSearchParams(condition.replace(/^[^=?]*\?/, ''));
  const { stored, readOnly } = await findByCondition(base, kind, query);
  if (readOnly.length > 1) throw ambiguous(kind, readOnly.length);
  return stored ?? readOnly[0];
}

function ambiguous(kind: DefinitionKind, count: number): Error {
  const message = `The condition matches ${count} ${kind} resources, so nothing was changed. Narrow it, for example by version.`;
  return new HttpError(412, 'multiple-matches', message);
}

/** Refuses a change whose If-Match or If-None-Match does not hold. `current` is absent if there is no such resource. */
export function checkVersion({ kind, ifMatch, ifNoneMatch }: RestRequest, current: VersionHead | undefined): void {
  const state = current ? `${kind}/${current.id} is at version ${etagOf(current)}` : `there is no such ${kind}`;
  if (ifMatch !== undefined && !namesVersion(ifMatch, current)) {
    throw new HttpError(
      412,
      'conflict',
      `If-Match asks for ${ifMatch}, but ${state}. Read it again, and repeat the change.`,
    );
  }
  if (ifNoneMatch !== undefined && namesVersion(ifNoneMatch, current)) {
    throw new HttpError(412, 'duplicate', `If-None-Match excludes ${ifNoneMatch}, and ${state}.`);
  }
}
