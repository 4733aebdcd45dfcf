import { isDefinitionKind, type Catalog } from '../../catalog/catalog.js';
import { checkMap, checkText } from '../../engine/check/check-map.js';
import { stringifyJson } from '../../formats/json-text.js';
import { inspectResource } from '../../formats/resource.js';
import { mapFromResource } from '../../language/from-resource.js';
import { failure, SmelterError, type Issue } from '../../model/issue.js';
import { operationOutcome } from '../../model/outcome.js';
import { validateContent } from '../../validation/validate.js';
import {
  documentOf,
  hasRoot,
  isEmpty,
  resourceOf,
  type Document,
  type OperationRequest,
} from '../request/arguments.js';
import { entryWithId } from '../request/find.js';
import { checkMapSize, withInline } from '../request/inline.js';
import { invocationOf, type Written } from '../request/invocation.js';
import type { TaskContext } from '../task.js';

export interface ValidateRequest extends OperationRequest {
  /** At type and instance level. */
  readonly type?: string;
}

export function validateTask(request: ValidateRequest, context: TaskContext): Written {
  const { type, id } = request;
  if (type !== undefined && context.catalog.types.core.find(type)?.kind !== 'resource') {
    throw failure('not-found', `"${type}" is not a resource type of this release.`);
  }
  const { given, body, subject, answer } = invocationOf(request, context);
  const { catalog, faults = [] } = withInline(
    given.contents('supportingMap'),
    given.contents('model'),
    request,
    context,
  );
  const profiles = given.texts('profile');
  const outcome = (issues: readonly Issue[]): Written => answer(operationOutcome([...faults, ...issues]));
  // Parameters that wrap nothing are themselves what is to be validated.
  let document = subject('resource') ?? (isEmpty(body) || id !== undefined ? undefined : body);
  if (!document && id !== undefined && isDefinitionKind(type)) {
    const entry = entryWithId(context, type, id);
    if (type === 'StructureMap') return outcome(checkMap(entry.parsedMap(), catalog));
    document = documentOf({ data: stringifyJson(entry.resource()) });
  }
  if (!document)
    throw failure('usage', 'There is nothing to validate. Send it as the body, or as the parameter "resource".');
  const isText = document.syntax !== 'json' && document.syntax !== 'xml';
  if (isText && (type ?? 'StructureMap') === 'StructureMap') {
    checkMapSize(document, context);
    return outcome(checkText(document.data, catalog, document.name));
  }
  const isMap = type === 'StructureMap' && hasRoot(document, type);
  if (isMap) checkMapSize(document, context);
  const issues = isMap && profiles.length === 0 ? [] : validateContent(document, catalog, { profiles });
  if (isMap) return outcome([...issues, ...checkResource(document, catalog)]);
  if (type === undefined || hasRoot(document, type)) return outcome(issues);
  throw failure('usage', `The URL says ${type}, but the body holds something else. Use [base]/$validate for any type.`);
}

/** A map may be in any release's shape, which the base's validator would refuse. */
function checkResource(document: Document, catalog: Catalog): readonly Issue[] {
  const resource = resourceOf(document, catalog.release);
  try {
    const { issues } = inspectResource(resource, catalog.release);
    return [...issues, ...checkMap(mapFromResource(resource, document.name), catalog)];
  } catch (error) {
    if (error instanceof SmelterError && error.kind === 'unreadable') return error.issues;
    throw error;
  }
}
