import type { Catalog } from '../catalog/catalog.js';
import type { Content } from '../formats/content.js';
import { decode } from '../formats/decode.js';
import { parseJson } from '../formats/json-text.js';
import { readTree, treeFromJson, type ReadOptions } from '../formats/read.js';
import { failure, warning, type Issue } from '../model/issue.js';
import { ExactNumber, isResource, type JsonValue } from '../model/json.js';
import type { Node } from '../model/node.js';
import { didYouMean } from '../model/suggestion.js';
import { parseDecimal, printDecimal } from './values/decimal.js';
import { systemValues } from './values/system-values.js';

export interface InputOptions {
  readonly catalog: Catalog;
  /** A type's name or URL, or `untyped`. */
  readonly type?: string;
  onIssue(issue: Issue): void;
}

/** JSON is typed if its `resourceType` is known, and plain otherwise. */
function readOptions(
  json: JsonValue | undefined,
  { catalog: { types }, type: name, onIssue }: InputOptions,
): ReadOptions {
  if (name === 'untyped') return { types, type: name, onIssue };
  if (name !== undefined) {
    const type = types.find(name);
    if (!type) throw failure('usage', `There is no type "${name}".${didYouMean(name, types.core.names)}`);
    return { types, type, onIssue };
  }
  if (json === undefined) return { types, onIssue };
  if (isResource(json)) {
    const { resourceType } = json;
    if (types.find(resourceType)) return { types, onIssue };
    const hint = didYouMean(resourceType, types.core.names);
    onIssue(warning(`There is no type "${resourceType}", so the input is read as plain JSON.${hint}`));
  }
  return { types, type: 'untyped', onIssue };
}

export function treeOfJson(json: JsonValue, options: InputOptions): Node {
  return treeFromJson(json, readOptions(json, options));
}

export function treeOfContent(content: Content, options: InputOptions): Node {
  const { text, syntax } = decode(content);
  const json = syntax === 'json' && options.type === undefined ? parseJson(text, content.name) : undefined;
  return readTree(content, readOptions(json, options)).root;
}

/** The items of a variable: none for null, and one for each value of an array. */
export function itemsOfJson(json: JsonValue | undefined, options: InputOptions): Node[] {
  const values = systemValues(options.catalog.release);
  if (json === undefined || json === null) return [];
  if (Array.isArray(json)) return json.flatMap((item) => itemsOfJson(item, options));
  if (typeof json === 'string') return [values.of('string', json)];
  if (typeof json === 'boolean') return [values.of('boolean', String(json))];
  if (typeof json !== 'number' && !(json instanceof ExactNumber)) return [treeOfJson(json, options)];
  const number = parseDecimal(String(json));
  if (!number) throw failure('usage', `${json} is not a number that FHIRPath can hold.`);
  return [values.of(number.scale ? 'decimal' : 'integer', printDecimal(number))];
}
