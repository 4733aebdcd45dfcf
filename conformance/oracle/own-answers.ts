import { readFileSync } from 'node:fs';
import type { JavaDefinitions } from '../../bench/peers/java.js';
import type { Catalog } from '../../server/catalog/catalog.js';
import { openCatalog } from '../../server/catalog/open-catalog.js';
import { SmelterError } from '../../server/model/issue.js';
import { isCanonical, mapByUrl, mapInContent } from '../../server/pipeline/find-map.js';
import { transform } from '../../server/pipeline/transform.js';
import { conformanceCache } from '../public-packages.js';
import type { Answer, Trial } from './trial.js';

const catalogs = new WeakMap<JavaDefinitions, Catalog>();

export async function ownAnswer({ definitions, map, source, format }: Trial): Promise<Answer> {
  try {
    const catalog =
      catalogs.get(definitions) ??
      (await openCatalog({ ...definitions, cache: conformanceCache, offline: true })).catalog;
    catalogs.set(definitions, catalog);
    const found = isCanonical(map) ? mapByUrl(catalog, map) : mapInContent(catalog, { data: readFileSync(map) });
    const { body } = transform(found.catalog, found.map, [{ data: readFileSync(source) }], { format });
    return { output: Buffer.from(body).toString(), time: new Date().toISOString() };
  } catch (error) {
    if (error instanceof SmelterError) return { refusal: error.issues[0]?.message ?? error.message };
    throw error;
  }
}
