import type { TransformResult } from '../../pipeline/request.js';
import { transform } from '../../pipeline/transform.js';
import { readTransformRequest, type TransformCall, type TransformRequest } from '../request/transform-request.js';
import type { TaskContext } from '../task.js';

/** The issues stay in the thread: a reply carries only their count. */
export type Transformed = Omit<TransformResult, 'issues'>;

export function runTransform({ catalog, map, sources, options }: TransformCall, { links }: TaskContext): Transformed {
  const { body, format, isResource, warningCount, map: ran } = transform(catalog, map, sources, options, links);
  return { body, format, isResource, warningCount, map: ran };
}

export function transformTask(request: TransformRequest, context: TaskContext): Transformed {
  return runTransform(readTransformRequest(request, context), context);
}
