import { isDefinitionKind } from '../../../catalog/catalog.js';
import { isJsonObject, type JsonValue } from '../../../model/json.js';
import { HttpError } from '../../http-error.js';
import { findOne } from '../conditions.js';
import type { Base } from '../exchange.js';

/**
 * Points each Reference that holds an entry's `fullUrl`, or a search, at the resource that is meant. Canonical URLs
 * stay as they are.
 */
export async function resolveReferences(
  base: Base,
  resource: JsonValue,
  targets: ReadonlyMap<string, string>,
): Promise<void> {
  const values = [resource];
  for (const value of values) {
    if (!isJsonObject(value) && !Array.isArray(value)) continue;
    for (const child of Object.values(value)) if (typeof child === 'object') values.push(child);
    if (!isJsonObject(value) || typeof value.reference !== 'string') continue;
    value.reference = targets.get(value.reference) ?? (await searchedTarget(base, value.reference));
  }
}

async function searchedTarget(base: Base, reference: string): Promise<string> {
  const [, kind] = /^(\w+)\?/.exec(reference) ?? [];
  if (!isDefinitionKind(kind)) return reference;
  const found = await findOne(base, kind, reference);
  if (!found) throw new HttpError(412, 'not-found', `The reference ${reference} matches nothing.`);
  return `${kind}/${found.id}`;
}
