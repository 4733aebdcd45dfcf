import { isJsonObject, objectsOf, textOf, type JsonObject, type JsonValue } from '../../model/json.js';
import type { ServedRelease } from '../../model/release.js';
import { storable, valueReaders, type SearchValue, type ValueType } from './values.js';

export interface SearchParameter {
  readonly name: string;
  /** Of a composite, the type of its second part. Its first is a token. */
  readonly type: ValueType;
  readonly composite?: boolean;
  /** The elements that it reads, as dotted paths. */
  readonly paths: readonly string[];
  /** Absent for all. */
  readonly releases?: readonly ServedRelease[];
  values(resource: JsonObject): SearchValue[];
}

/** Every item at a dotted path. `item*` stands for items at any depth, and `structure[mode=source]` filters. */
function select(owner: JsonObject, path: string): JsonValue[] {
  let items: JsonValue[] = [owner];
  for (const step of path.split('.')) {
    const [, name = '', nested, key, wanted] = /^(\w+)(\*)?(?:\[(\w+)=(.+)\])?$/.exec(step) ?? [];
    const children = (item: JsonValue): JsonValue[] => (isJsonObject(item) ? [item[name] ?? []].flat() : []);
    const found = items.flatMap(children);
    if (nested) for (const item of found) for (const child of children(item)) found.push(child);
    items = key ? objectsOf(found).filter((item) => item[key] === wanted) : found;
  }
  return items;
}

function valuesAt(owner: JsonObject, type: ValueType, paths: readonly string[]): SearchValue[] {
  return paths.flatMap((path) => select(owner, path)).flatMap(valueReaders[type]);
}

export function parameter(name: string, type: ValueType, ...paths: string[]): SearchParameter {
  return { name, type, paths, values: (resource) => valuesAt(resource, type, paths) };
}

/** A token whose element is a code of one system, which a search may name. */
export function code(name: string, path: string, system: string): SearchParameter {
  const plain = parameter(name, 'token', path);
  return { ...plain, values: (resource) => plain.values(resource).map((value) => ({ ...value, system })) };
}

/** Codes below the elements at `path` (the resource, if it is empty), each of which names their system. */
export function codesIn(name: string, path: string, systemKey: string, codePath: string): SearchParameter {
  const values = (owner: JsonObject): SearchValue[] => {
    const [system] = textOf(owner[systemKey])?.split('|') ?? [];
    return valuesAt(owner, 'token', [codePath]).map((value) => ({ ...value, system }));
  };
  return {
    ...parameter(name, 'token', path ? `${path}.${codePath}` : codePath),
    values: (resource) => (path ? objectsOf(select(resource, path)) : [resource]).flatMap(values),
  };
}

export function either(first: SearchParameter, second: SearchParameter): SearchParameter {
  return {
    ...first,
    paths: [...first.paths, ...second.paths],
    values: (resource) => [...first.values(resource), ...second.values(resource)],
  };
}

/** A resource's own URL, which a search may follow with `|version`. */
export function ownUrl(name: string): SearchParameter {
  return {
    ...parameter(name, 'uri', 'url'),
    values: ({ url, version }) => (typeof url === 'string' ? [{ text: url, detail: textOf(version) }] : []),
  };
}

/** Two parts of one element: a token at `first`, and a value at one of the paths `second`. */
export function composite(
  name: string,
  path: string,
  first: string,
  type: ValueType,
  second: string[],
): SearchParameter {
  const values = (element: JsonObject): SearchValue[] =>
    valuesAt(element, 'token', [first])
      .flatMap(({ system = '', text = '' }) => [text, `${system}|${text}`, `${system}|`])
      .flatMap((context) => valuesAt(element, type, second).map((value) => ({ ...value, context })));
  return { name, type, composite: true, paths: [path], values: (owner) => objectsOf(owner[path]).flatMap(values) };
}

/** A parameter's values in a resource, each once, as either database gives them back. */
export function searchValues(parameter: SearchParameter, resource: JsonObject): SearchValue[] {
  const distinct = new Map<string, SearchValue>();
  for (const { low, high, ...texts } of parameter.values(resource)) {
    const [text, detail, system, context] = [texts.text, texts.detail, texts.system, texts.context].map(
      (field) => field && storable(field),
    );
    distinct.set([text, detail, system, context, low, high].join('\0'), { text, detail, system, context, low, high });
  }
  return [...distinct.values()];
}
