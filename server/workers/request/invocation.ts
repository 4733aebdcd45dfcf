import { writeResource } from '../../formats/resource.js';
import type { Syntax } from '../../formats/syntax.js';
import { failure } from '../../model/issue.js';
import type { Resource } from '../../model/json.js';
import type { Release } from '../../model/release.js';
import type { TaskContext } from '../task.js';
import {
  Arguments,
  documentOf,
  hasRoot,
  isEmpty,
  resourceOf,
  type Document,
  type OperationRequest,
} from './arguments.js';

/** The result of an operation, ready to be sent. */
export interface Written {
  readonly body: string;
  readonly format: Syntax;
}

/** A call of an operation whose body is Parameters, or the one thing that it works on, or empty. */
export interface Invocation {
  readonly given: Arguments;
  readonly body: Document;
  /** What the first parameter with one of these names holds, or else a body that is not Parameters. */
  subject(...names: readonly string[]): Document | undefined;
  /** In the format that was asked for, or else that of the body. */
  answer(resource: Resource, shape?: Release): Written;
}

export function invocationOf(request: OperationRequest, { catalog: { release } }: TaskContext): Invocation {
  const body = documentOf(request.body);
  if (body.syntax === undefined && !isEmpty(body))
    throw failure('unsupported-format', 'The body is not JSON, XML or FML.');
  const envelope = hasRoot(body, 'Parameters') ? resourceOf(body, release) : undefined;
  const given = new Arguments(request.query, envelope);
  const format = request.format ?? (body.syntax === 'xml' ? 'xml' : 'json');
  return {
    given,
    body,
    subject(...names) {
      const [content] = given.contents(...names);
      if (content) return documentOf(content);
      return envelope || isEmpty(body) ? undefined : body;
    },
    answer: (resource, shape = release) => ({
      body: writeResource(resource, { release: shape, format, pretty: request.pretty }),
      format,
    }),
  };
}
