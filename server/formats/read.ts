import { failure } from '../model/issue.js';
import type { JsonValue } from '../model/json.js';
import type { Node } from '../model/node.js';
import type { Content } from './content.js';
import { decode } from './decode.js';
import { explainOverflow } from './depth.js';
import { stringifyJson } from './json-text.js';
import { readJson } from './json/read-json.js';
import { Reading, type ReadOptions } from './reading.js';
import { SourceText } from './source-text.js';
import type { Format } from './syntax.js';
import { readXml } from './xml/read-xml.js';

export type { ReadOptions };

export function readTree(content: Content, options: ReadOptions): { root: Node; format: Format } {
  const { source, format } = openData(content);
  return { root: readAs(format, new Reading(source, options)), format };
}

export function treeFromJson(json: JsonValue, options: ReadOptions): Node {
  return readAs('json', new Reading(jsonSource(json), options));
}

/** Decodes content that must be JSON or XML. */
export function openData(content: Content): { source: SourceText; format: Format } {
  const { text, syntax } = decode(content);
  const { data, name = 'The content', mediaType } = content;
  if (!text.trimStart()) throw failure('unreadable', `${name} is empty. JSON or XML is expected.`);
  if (syntax === 'json' || syntax === 'xml') {
    const bytes = typeof data === 'string' ? undefined : data;
    return { source: new SourceText(text, { file: content.name, bytes }), format: syntax };
  }
  if (syntax === 'fml') throw failure('unreadable', `${name} looks like a map in FML, but JSON or XML is expected.`);
  const label = mediaType ? `by its look nor by its media type, ${mediaType}` : 'by its look nor by a media type';
  throw failure('unsupported-format', `${name} is not JSON or XML, neither ${label}.`);
}

export function jsonSource(json: JsonValue): SourceText {
  try {
    return new SourceText(stringifyJson(json), { internal: true });
  } catch (error) {
    throw explainOverflow(error);
  }
}

export function readAs(format: Format, reading: Reading): Node {
  try {
    return format === 'json' ? readJson(reading) : readXml(reading);
  } catch (error) {
    throw explainOverflow(error);
  }
}
