import type { DefinitionKind } from '../../catalog/catalog.js';
import { readOnlyById, type ReadOnly } from '../../catalog/ids.js';
import { canonicalOf } from '../../catalog/version.js';
import type { Resource } from '../../model/json.js';
import type { Base } from './exchange.js';

/** The one with this id, unless a stored resource hides it. */
export async function findReadOnly(base: Base, kind: DefinitionKind, id: string): Promise<ReadOnly | undefined> {
  const found = readOnlyById(base.layers, kind).get(id);
  if (!found) return undefined;
  const hiding = await base.store.resources.withUrl({ release: base.release, kind }, found.entry.url);
  return hiding.length ? undefined : found;
}

export function resourceOf({ id, entry }: ReadOnly): Resource {
  const first = { resourceType: entry.kind, id };
  return { ...first, ...entry.resource(), ...first };
}

/** Such as `the core definition http://...|4.0.1 (FHIR R4)`. */
export function describeReadOnly({ entry, layer }: Pick<ReadOnly, 'entry' | 'layer'>): string {
  return `the ${layer.name} definition ${canonicalOf(entry)}${entry.origin ? ` (${entry.origin})` : ''}`;
}
