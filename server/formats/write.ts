import type { JsonValue } from '../model/json.js';
import type { Node } from '../model/node.js';
import { explainOverflow } from './depth.js';
import { parseJson } from './json-text.js';
import { writeJson } from './json/write-json.js';
import { largestOutput } from './output-size.js';
import type { Format } from './syntax.js';
import { writeXml } from './xml/write-xml.js';

export interface WriteOptions {
  readonly format: Format;
  readonly pretty?: boolean;
  readonly maxBytes?: number;
}

/** UTF-8, alone in its ArrayBuffer, so that a worker thread can transfer it. */
export function writeTree(node: Node, { format, pretty = false, maxBytes = largestOutput }: WriteOptions): Uint8Array {
  try {
    return (format === 'json' ? writeJson : writeXml)(node, pretty, Math.min(maxBytes, largestOutput));
  } catch (error) {
    throw explainOverflow(error);
  }
}

export function writeTreeText(node: Node, options: WriteOptions): string {
  const { buffer, byteLength } = writeTree(node, options);
  return Buffer.from(buffer, 0, byteLength).toString();
}

export function treeToJson(node: Node): JsonValue {
  return parseJson(writeTreeText(node, { format: 'json' }));
}
