import { failure } from '../../model/issue.js';
import { textOf, type JsonObject } from '../../model/json.js';
import { resourceOf, type OperationRequest } from '../request/arguments.js';
import { invocationOf } from '../request/invocation.js';
import type { TaskContext } from '../task.js';

/** What an ImplementationGuide says of its package. */
export function readGuideTask(request: OperationRequest, context: TaskContext): JsonObject {
  const document = invocationOf(request, context).subject();
  const guide = document && resourceOf(document, context.catalog.release);
  if (guide?.resourceType !== 'ImplementationGuide') throw failure('usage', 'The body must be an ImplementationGuide.');
  return Object.fromEntries(['name', 'packageId', 'version', 'url'].map((key) => [key, textOf(guide[key])]));
}
