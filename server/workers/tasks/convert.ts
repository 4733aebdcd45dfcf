import { readResource } from '../../formats/resource.js';
import { mapFromResource } from '../../language/from-resource.js';
import { parseMap } from '../../language/parse-map.js';
import { printMap } from '../../language/print-map.js';
import { mapToResource } from '../../language/to-resource.js';
import { failure } from '../../model/issue.js';
import type { Release } from '../../model/release.js';
import type { OperationRequest } from '../request/arguments.js';
import { checkMapSize } from '../request/inline.js';
import { invocationOf, type Written } from '../request/invocation.js';
import type { TaskContext } from '../task.js';

export interface ConvertRequest extends OperationRequest {
  readonly toText: boolean;
  /** The release whose StructureMap is wanted, if not the base's. */
  readonly shape?: Release;
}

export function convertTask(request: ConvertRequest, context: TaskContext): Written {
  const { shape = context.catalog.release, toText } = request;
  const { subject, answer } = invocationOf(request, context);
  const document = subject('input', 'resource', 'content');
  if (!document) throw failure('usage', 'There is nothing to convert. Send FML text or a resource as the body.');
  if (document.syntax === 'json' || document.syntax === 'xml') {
    const resource = readResource(document, shape);
    if (!toText) return answer(resource, shape);
    if (resource.resourceType !== 'StructureMap') throw failure('usage', 'Only a StructureMap can be written as FML.');
    return { body: printMap(mapFromResource(resource).map), format: 'fml' };
  }
  checkMapSize(document, context);
  const { map } = parseMap(document.data, document.name);
  return toText ? { body: printMap(map), format: 'fml' } : answer(mapToResource(map, shape), shape);
}
