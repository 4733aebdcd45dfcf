import type { Catalog, DefinitionKind, Entry } from '../../catalog/catalog.js';
import { splitCanonical } from '../../catalog/version.js';
import { failure } from '../../model/issue.js';
import { didYouMean } from '../../model/suggestion.js';
import type { TaskContext } from '../task.js';

/** The resource of an operation at instance level. */
export function entryWithId(context: TaskContext, kind: DefinitionKind, id: string): Entry {
  const entry = /^[\w.-]+$/.test(id) ? context.byId(kind, id) : undefined;
  if (entry) return entry;
  throw failure('not-found', `There is no ${kind} with the id "${id}".`);
}

/** The resource that a parameter names. An unknown one is 422 and not 404, since the operation itself was found. */
export function entryWithUrl(catalog: Catalog, kind: DefinitionKind, canonical: string): Entry {
  const entry = catalog.find(kind, canonical);
  if (entry) return entry;
  const { url } = splitCanonical(canonical);
  const layers = catalog.layers.filter(({ name }) => name !== 'core');
  const versions = new Set(
    layers.flatMap((layer) => layer.versions(kind, url)).map(({ version }) => version ?? 'none'),
  );
  const urls = layers.flatMap((layer) => [...layer.urls(kind)]);
  const hint = versions.size
    ? ` The known versions are: ${[...versions].join(', ')}.`
    : didYouMean(url, urls) || ' Upload it to this base first.';
  throw failure('failed', `There is no ${kind} with the URL ${canonical}.${hint}`, { code: 'not-found' });
}
