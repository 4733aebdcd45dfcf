import { isJsonObject, type JsonValue } from '../../model/json.js';

// All text from a definition reaches the generated code through one of these.

export function propertyKey(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);
}

/** It starts with a capital, which no keyword does. */
export function typeName(text: string): string {
  const words = text.split(/\W+/).map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return words.join('').replace(/^(?![A-Z])/, 'Type');
}

export function docComment(text: string): string {
  return `/** ${text.replace(/\s+/g, ' ').replaceAll('*/', '*\\/')} */`;
}

/** The type that only this value has. */
export function literalType(json: JsonValue): string {
  if (Array.isArray(json)) return `[${json.map(literalType).join(', ')}]`;
  if (!isJsonObject(json)) return JSON.stringify(json);
  const members = Object.entries(json).map(([key, value]) => `${propertyKey(key)}: ${literalType(value ?? null)}`);
  return `{ ${members.join('; ')} }`;
}

export function listType(item: string, isRequired: boolean): string {
  const list = /^\w+$/.test(item) ? `${item}[]` : `(${item})[]`;
  return isRequired ? `[${item}, ...${list}]` : list;
}
