import type { Catalog, Entry } from '../../catalog/catalog.js';
import { readOnlyById } from '../../catalog/ids.js';
import { listDefinitions } from '../../catalog/list.js';
import type { OperationRequest } from '../request/arguments.js';
import { invocationOf, type Written } from '../request/invocation.js';
import type { TaskContext } from '../task.js';

const subsetted = { tag: [{ system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue', code: 'SUBSETTED' }] };

/** Each map that can be read, with the id to read it by. */
function mapsOf(catalog: Catalog): { id?: string; map: Entry }[] {
  const stored = listDefinitions(catalog, 'StructureMap', ['stored']);
  const hiding = new Set(stored.map(({ url }) => url));
  const others = readOnlyById(
    catalog.layers.filter(({ name }) => name !== 'stored'),
    'StructureMap',
  );
  return [
    ...stored.map((map) => ({ id: map.id, map })),
    ...[...others.values()].flatMap(({ id, entry }) => (hiding.has(entry.url) ? [] : { id, map: entry })),
  ];
}

export function listTask(request: OperationRequest & { readonly baseUrl: string }, context: TaskContext): Written {
  const entry = mapsOf(context.catalog).map(({ id, map }) => {
    const { url, version } = map;
    const { name, title, status } = map.resource();
    return {
      fullUrl: id && `${request.baseUrl}/StructureMap/${id}`,
      resource: { resourceType: 'StructureMap', id, meta: subsetted, url, version, name, title, status },
      search: { mode: 'match' },
    };
  });
  return invocationOf(request, context).answer({
    resourceType: 'Bundle',
    type: 'searchset',
    total: entry.length,
    link: [{ relation: 'self', url: `${request.baseUrl}/StructureMap/$list` }],
    entry: entry.length ? entry : undefined,
  });
}
