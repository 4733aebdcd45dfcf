import type { Entry } from '../../../catalog/catalog.js';
import { entryFromResource } from '../../../catalog/entry.js';
import { readResource } from '../../../formats/resource.js';
import { failure } from '../../../model/issue.js';
import type { OperationRequest } from '../../request/arguments.js';
import { entryWithId, entryWithUrl } from '../../request/find.js';
import { invocationOf, type Invocation, type Written } from '../../request/invocation.js';
import type { TaskContext } from '../../task.js';
import { findMatches, isInScope } from './matches.js';
import { translateQuery } from './query.js';
import { translateReply } from './reply.js';

function namedMap({ given, subject }: Invocation, id: string | undefined, context: TaskContext): Entry | undefined {
  const { catalog } = context;
  if (id !== undefined) return entryWithId(context, 'ConceptMap', id);
  const sent = subject('conceptMap');
  if (sent) {
    const resource = readResource(sent, catalog.release);
    if (resource.resourceType === 'ConceptMap') return entryFromResource(resource);
    throw failure('usage', 'Send Parameters, with a ConceptMap in "conceptMap" or its URL in "url".');
  }
  const url = given.text('url');
  const version = given.text('conceptMapVersion');
  return url === undefined ? url : entryWithUrl(catalog, 'ConceptMap', version ? `${url}|${version}` : url);
}

export function translateTask(request: OperationRequest, context: TaskContext): Written {
  const { catalog } = context;
  const invocation = invocationOf(request, context);
  const named = namedMap(invocation, request.id, context);
  const query = translateQuery(invocation.given);
  if (!named && query.codings.some(({ system }) => system === undefined)) {
    throw failure('usage', 'A code means nothing alone. Give its "system", or name a ConceptMap with "url".');
  }
  const maps = named ? [named] : catalog.matching('ConceptMap', '*').filter((map) => isInScope(map, query));
  const matches = maps.flatMap((map) => query.codings.flatMap((coding) => findMatches(map, coding, query, catalog)));
  return invocation.answer(translateReply(matches, query, catalog.release));
}
