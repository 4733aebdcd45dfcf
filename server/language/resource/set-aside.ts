import { parseJson, stringifyJson } from '../../formats/json-text.js';
import { coreTypes } from '../../model/core-types.js';
import { failure } from '../../model/issue.js';
import { isJsonObject, objectOf, textOf, type JsonObject, type JsonValue } from '../../model/json.js';
import type { Type } from '../../model/type.js';
import { addExtension, extensionUrls, takeExtensions } from './extensions.js';

const deepestJson = 500;

/**
 * A copy of an object as its type allows it: in the order of the definition, with no absent value or empty list, and
 * with the elements that the type lacks (those of a ballot or another release) set aside in an extension, as JSON.
 */
export function fitToType(json: JsonObject, declared: Type): JsonObject {
  const resourceType = declared.kind === 'resource' ? textOf(json.resourceType) : undefined;
  const type = resourceType === undefined ? declared : coreTypes(declared.release).find(resourceType);
  if (!type) return json;
  const known: [order: number, key: string, value: JsonValue][] = [];
  const unknown: [string, JsonValue][] = [];
  for (const [key, value] of Object.entries(json)) {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) continue;
    const name = key.startsWith('_') ? key.slice(1) : key;
    const member = type.choice(name) ?? type.element(name)?.members.find((one) => one.name === name);
    if (member) known.push([member.element.index, key, fitValue(value, member.type)]);
    else if (key === 'resourceType' && resourceType !== undefined) known.push([-1, key, value]);
    else unknown.push([key, value]);
  }
  const fitted: JsonObject = Object.fromEntries(known.sort(([a], [b]) => a - b).map(([, key, value]) => [key, value]));
  if (unknown.length > 0) {
    addExtension(fitted, extensionUrls.setAside, { valueString: stringifyJson(Object.fromEntries(unknown)) });
  }
  return fitted;
}

function fitValue(value: JsonValue, type: Type): JsonValue {
  if (Array.isArray(value)) return value.map((item) => fitValue(item, type));
  return isJsonObject(value) ? fitToType(value, type) : value;
}

/** A deep copy of an object, with what `fitToType` set aside back in its place. */
export function restoreSetAside(json: JsonObject, depth = 0): JsonObject {
  const copy = Object.fromEntries(Object.entries(json).map(([key, value]) => [key, restoreValue(value, depth + 1)]));
  const aside = textOf(takeExtensions(copy, extensionUrls.setAside)[0]?.valueString);
  return aside === undefined ? copy : { ...objectOf(restoreValue(parseJson(aside), depth + 1)), ...copy };
}

function restoreValue(value: JsonValue | undefined, depth: number): JsonValue | undefined {
  if (depth > deepestJson) throw failure('unreadable', `The StructureMap is nested more than ${deepestJson} deep.`);
  if (Array.isArray(value)) return value.map((item) => restoreValue(item, depth + 1) ?? null);
  return isJsonObject(value) ? restoreSetAside(value, depth) : value;
}
