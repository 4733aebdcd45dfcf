import { listDefinitions } from '../../catalog/list.js';
import type { OperationRequest } from '../request/arguments.js';
import { idOf } from '../request/find.js';
import { invocationOf, type Written } from '../request/invocation.js';
import type { TaskContext } from '../task.js';

const subsetted = { tag: [{ system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue', code: 'SUBSETTED' }] };

export function listTask(request: OperationRequest & { readonly baseUrl: string }, context: TaskContext): Written {
  const entry = listDefinitions(context.catalog, 'StructureMap', ['stored', 'loaded', 'package']).map((map) => {
    const { url, version } = map;
    const id = idOf(map);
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
