/** A JSON number whose digits a JavaScript number would change, such as `1.50`. */
export class ExactNumber {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }

  /** Only for `JSON.stringify`, which cannot keep the digits. */
  toJSON(): number {
    return Number(this.text);
  }
}

export type JsonValue = string | number | boolean | null | ExactNumber | JsonValue[] | JsonObject;

export interface JsonObject {
  [key: string]: JsonValue | undefined;
}

/** A FHIR resource in its JSON form. */
export interface Resource extends JsonObject {
  resourceType: string;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber);
}

export function isResource(value: unknown): value is Resource {
  return isJsonObject(value) && typeof value.resourceType === 'string';
}

/** The value if it is a string. */
export function textOf(value: JsonValue | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** The value if it is an object. */
export function objectOf(value: JsonValue | undefined): JsonObject | undefined {
  return isJsonObject(value) ? value : undefined;
}

/** The objects of an element that may be absent, single or a list. */
export function objectsOf(value: JsonValue | undefined): JsonObject[] {
  return (Array.isArray(value) ? value : [value]).filter(isJsonObject);
}

/** The strings of an element that may be absent, single or a list. */
export function textsOf(value: JsonValue | undefined): string[] {
  return (Array.isArray(value) ? value : [value]).filter((item) => typeof item === 'string');
}

/** The value of an object's first extension with one of these URLs. */
export function extensionValue(owner: JsonObject | undefined, ...urls: string[]): JsonValue | undefined {
  const extension = objectsOf(owner?.extension).find(({ url }) => typeof url === 'string' && urls.includes(url));
  const key = extension && Object.keys(extension).find((name) => name.startsWith('value'));
  return key ? extension[key] : undefined;
}

/** A number with the given digits: plain where that keeps them. */
export function exactNumber(text: string): number | ExactNumber {
  const number = Number(text);
  return String(number) === text ? number : new ExactNumber(text);
}
