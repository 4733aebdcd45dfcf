import { parseJson } from '../../formats/json-text.js';
import { SourceText } from '../../formats/source-text.js';
import { parseXml } from '../../formats/xml/document.js';
import { failure } from '../../model/issue.js';
import type { TransformResult } from '../../pipeline/request.js';
import { entryInputs, transform } from '../../pipeline/transform.js';
import { documentOf } from '../request/arguments.js';
import { withCarried, type Carrying } from '../request/carried-layer.js';
import { chooseMap, readTransformRequest, type TransformRequest } from '../request/transform-request.js';
import type { TaskContext } from '../task.js';
import { transformLines, type LinesHead } from './lines.js';

type MapName = TransformResult['map'];

/** Fails for what is wrong with a request, its map or the syntax of its data, without running the map. */
function checkTransform(request: TransformRequest, context: TaskContext): MapName {
  const { catalog, map, options, sources } = readTransformRequest(request, context);
  entryInputs(catalog, map, options.group);
  for (const { data: text, syntax, name: file } of sources.map(documentOf)) {
    if (syntax === 'json') parseJson(text, file);
    else if (syntax === 'xml') parseXml(new SourceText(text, { file }), context.limits.maxDepth);
  }
  return { url: map.url, version: map.version };
}

/** Fails for what would be wrong with every line. */
function checkLines(head: LinesHead, context: TaskContext): MapName {
  const { catalog, map, options } = chooseMap(head, withCarried(head, context));
  const { length } = entryInputs(catalog, map, options.group).sources;
  if (length > 1) throw failure('failed', `A line of NDJSON is one source, but the map ${map.url} takes ${length}.`);
  return { url: map.url, version: map.version };
}

/** Unlike a synchronous reply, a job's result has room for the warnings. */
function transformJob(request: TransformRequest & Carrying, context: TaskContext): TransformResult {
  const { catalog, map, sources, options } = readTransformRequest(request, withCarried(request, context));
  return transform(catalog, map, sources, options, context.links);
}

export const jobTasks = { checkTransform, checkLines, transformJob, transformLines };
