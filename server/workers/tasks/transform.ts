import type { TransformResult } from '../../pipeline/request.js';
import { transform } from '../../pipeline/transform.js';
import { readTransformRequest, type TransformCall, type TransformRequest } from '../request/transform-request.js';
import type { TaskContext } from '../task.js';

/** The issues stay in the thread: a reply carries only their count. */
export type Transformed = Omit<TransformResult, 'issues'> & {
  /** Whether the request brought definitions, which may have the URLs of stored ones. */
  readonly isInline: boolean;
};

export function runTransform({ catalog, map, sources, options }: TransformCall, context: TaskContext): Transformed {
  const { body, format, isResource, warningCount, map: ran } = transform(catalog, map, sources, options, context.links);
  return { body, format, isResource, warningCount, map: ran, isInline: catalog !== context.catalog };
}

export function transformTask(request: TransformRequest, context: TaskContext): Transformed {
  return runTransform(readTransformRequest(request, context), context);
}
