import { constants } from 'node:buffer';
import { failure } from '../model/issue.js';

/** Any result must fit a string, with room for the piece that passes the limit. */
export const largestOutput = constants.MAX_STRING_LENGTH - 2 ** 24;

export function checkOutputSize(bytes: number, maxBytes: number): void {
  if (bytes > maxBytes) throw failure('limit', `The result is larger than the output size limit of ${maxBytes} bytes.`);
}
