import { failure, type Location, type SmelterError } from '../model/issue.js';

/** Levels of JSON objects and arrays, or of XML elements. */
export const defaultMaxDepth = 500;

export function tooDeep(maxDepth: number, location: Location | undefined): SmelterError {
  return failure('limit', `The content is nested deeper than the nesting depth limit of ${maxDepth} levels.`, {
    location,
  });
}

/** Turns a full call stack, which a raised depth limit or a tree built by a map can cause, into a passed limit. */
export function explainOverflow(error: unknown): unknown {
  if (!(error instanceof RangeError) || !error.message.includes('call stack')) return error;
  return failure('limit', 'The nesting depth of the content is more than can be processed.');
}
