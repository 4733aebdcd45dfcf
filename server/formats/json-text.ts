import { ExactNumber, exactNumber, type JsonObject, type JsonValue } from '../model/json.js';
import { defaultMaxDepth } from './depth.js';
import { closeBrace, closeBracket, JsonScanner, openBrace, openBracket, quote } from './json/scanner.js';
import { SourceText } from './source-text.js';

/** Like `JSON.parse`, but numbers keep their digits, duplicate keys are refused and errors have a place. */
export function parseJson(text: string, file?: string): JsonValue {
  const scanner = new JsonScanner(new SourceText(text, { file }), defaultMaxDepth);
  const value = parseValue(scanner);
  scanner.end();
  return value;
}

function parseValue(scanner: JsonScanner): JsonValue {
  const code = scanner.peek();
  if (code === quote) return scanner.string();
  if (code === openBrace) return parseObject(scanner);
  if (code === openBracket) return parseArray(scanner);
  const literal = scanner.literal();
  if (literal === 'true' || literal === 'false') return literal === 'true';
  return literal === 'null' ? null : exactNumber(literal);
}

function parseObject(scanner: JsonScanner): JsonObject {
  const object: JsonObject = {};
  if (!scanner.enter(closeBrace)) return object;
  do {
    scanner.peek();
    const start = scanner.position;
    const key = scanner.key();
    if (Object.hasOwn(object, key)) throw scanner.duplicate(key, start);
    const value = parseValue(scanner);
    if (key !== '__proto__') object[key] = value;
    else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  } while (scanner.next(closeBrace));
  return object;
}

function parseArray(scanner: JsonScanner): JsonValue[] {
  const items: JsonValue[] = [];
  if (!scanner.enter(closeBracket)) return items;
  do items.push(parseValue(scanner));
  while (scanner.next(closeBracket));
  return items;
}

/** Like `JSON.stringify`, but numbers keep their digits. */
export function stringifyJson(value: JsonValue, pretty = false): string {
  return stringify(value, pretty ? '\n' : '');
}

/** `line` starts a line at this level, and is empty for compact text. */
function stringify(value: JsonValue, line: string): string {
  if (!holdsExactNumber(value)) {
    return line ? JSON.stringify(value, undefined, 2).replaceAll('\n', line) : JSON.stringify(value);
  }
  if (value instanceof ExactNumber) return value.text;
  const inner = line && `${line}  `;
  if (Array.isArray(value)) return `[${value.map((item) => inner + stringify(item, inner)).join()}${line}]`;
  const members = Object.entries(value).flatMap(([key, item]) =>
    item === undefined ? [] : `${inner}${JSON.stringify(key)}:${line && ' '}${stringify(item, inner)}`,
  );
  return `{${members.join()}${line}}`;
}

function holdsExactNumber(value: JsonValue | undefined): value is ExactNumber | JsonValue[] | JsonObject {
  if (typeof value !== 'object' || value === null) return false;
  return value instanceof ExactNumber || (Array.isArray(value) ? value : Object.values(value)).some(holdsExactNumber);
}
