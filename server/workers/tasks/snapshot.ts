import { generateSnapshot } from '../../catalog/snapshot/snapshot.js';
import { readResource } from '../../formats/resource.js';
import { failure } from '../../model/issue.js';
import type { Resource } from '../../model/json.js';
import type { OperationRequest } from '../request/arguments.js';
import { entryWithId, entryWithUrl } from '../request/find.js';
import { invocationOf, type Invocation, type Written } from '../request/invocation.js';
import type { TaskContext } from '../task.js';

function definitionOf({ given, subject }: Invocation, id: string | undefined, context: TaskContext): Resource {
  const { catalog } = context;
  if (id !== undefined) return entryWithId(context, 'StructureDefinition', id).resource();
  const sent = subject('definition');
  const url = given.text('url');
  if (!sent && url !== undefined) return entryWithUrl(catalog, 'StructureDefinition', url).resource();
  const resource = sent && readResource(sent, catalog.release);
  if (resource?.resourceType === 'StructureDefinition') return resource;
  throw failure('usage', 'Send a StructureDefinition, as the body or as "definition", or name one with "url".');
}

export function snapshotTask(request: OperationRequest, context: TaskContext): Written {
  const invocation = invocationOf(request, context);
  const definition = definitionOf(invocation, request.id, context);
  // The snapshot of a core type is where all others start, and cannot be made again.
  const isGiven = definition.snapshot && (!definition.differential || !definition.baseDefinition);
  return invocation.answer(isGiven ? definition : generateSnapshot(definition, context.catalog));
}
