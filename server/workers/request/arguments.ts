import type { Content } from '../../formats/content.js';
import { decode } from '../../formats/decode.js';
import { parseJson, stringifyJson } from '../../formats/json-text.js';
import { readResource } from '../../formats/resource.js';
import type { Format } from '../../formats/syntax.js';
import { failure } from '../../model/issue.js';
import {
  extensionValue,
  isJsonObject,
  isResource,
  objectOf,
  objectsOf,
  textOf,
  type JsonObject,
  type JsonValue,
  type Resource,
} from '../../model/json.js';
import type { ServedRelease } from '../../model/release.js';

/** A call of an operation, as the main thread hands it over unread. Plain data. */
export interface OperationRequest {
  readonly body: Content;
  /** The URL's query, without the `?`. */
  readonly query: string;
  /** At instance level. */
  readonly id?: string;
  /** What `_format` or `Accept` asks for. */
  readonly format?: Format;
  readonly pretty: boolean;
  /** Whether the client may send maps and models with the request. */
  readonly mayInline: boolean;
}

/** A body as text. It is decoded once, however often it is then looked at. */
export interface Document extends Content {
  readonly data: string;
  readonly syntax: Format | 'fml' | undefined;
}

export function documentOf(content: Content): Document {
  const { text, syntax } = decode(content);
  return { data: text, syntax, mediaType: content.mediaType, name: content.name };
}

export function isEmpty({ data }: Document): boolean {
  return !/\S/.test(data);
}

const firstResourceType = /^\s*\{\s*"resourceType"\s*:\s*"(\w+)"/;

/** Whether the document's root has this type. Large inputs pass here, so they are parsed only if their look leaves it open. */
export function hasRoot({ data, syntax }: Document, type: string): boolean {
  if (syntax === 'xml') return rootTag(data) === type;
  if (syntax !== 'json') return false;
  const first = firstResourceType.exec(data)?.[1];
  if (first !== undefined || !data.includes(`"${type}"`)) return first === type;
  return objectOf(parseJson(data))?.resourceType === type;
}

/** A comment, an instruction, or a declaration up to its end or its internal subset. Else a tag, by its local name. */
const markup = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|<!(?:[^"'>[]+|"[^"]*"|'[^']*')*|<(?:[^\s:/<>]+:)?([^\s/<>]+)/g;

function rootTag(xml: string): string | undefined {
  for (const [, name] of xml.matchAll(markup)) if (name !== undefined) return name;
  return undefined;
}

/** JSON is taken as it is, since what it holds is read later, against the types that the operation calls for. */
export function resourceOf(document: Document, release: ServedRelease): Resource {
  const json = document.syntax === 'json' ? parseJson(document.data, document.name) : undefined;
  return isResource(json) ? json : readResource(document, release);
}

/** The arguments of an operation, from the query and from a Parameters body. */
export class Arguments {
  readonly query: URLSearchParams;
  private readonly parameters: readonly JsonObject[];

  constructor(query: string, envelope?: JsonObject) {
    this.query = new URLSearchParams(query);
    this.parameters = objectsOf(envelope?.parameter);
  }

  /** The entries of the Parameters that have one of these names, in their order. */
  named(...names: readonly string[]): JsonObject[] {
    return this.parameters.filter(({ name }) => typeof name === 'string' && names.includes(name));
  }

  /** The primitive values under any of these names. */
  texts(...names: readonly string[]): string[] {
    const sent = this.named(...names).map((parameter) => {
      const value = valueOf(parameter);
      if (value !== undefined && !isJsonObject(value) && !Array.isArray(value)) return String(value);
      throw failure('usage', `The parameter "${String(parameter.name)}" needs a primitive value, such as valueString.`);
    });
    return [...names.flatMap((name) => this.query.getAll(name)), ...sent].filter((text) => text !== '');
  }

  text(...names: readonly string[]): string | undefined {
    const [first, ...others] = this.texts(...names);
    if (others.every((other) => other === first)) return first;
    throw failure('usage', `The parameter "${names[0]}" is given more than once, with different values.`);
  }

  flag(name: string): boolean {
    const word = this.text(name)?.toLowerCase() ?? 'false';
    if (word === 'true' || word === 'false') return word === 'true';
    throw failure('usage', `The parameter "${name}" must be true or false, not "${word}".`);
  }

  /** What the parameters with these names hold: resources, text, or the data of an attachment. */
  contents(...names: readonly string[]): Content[] {
    return this.named(...names).map(contentOf);
  }
}

export function valueOf(parameter: JsonObject): JsonValue | undefined {
  return Object.entries(parameter).find(([key]) => key.startsWith('value'))?.[1] ?? undefined;
}

const fileUrl = 'http://hl7.org/fhir/StructureDefinition/operationoutcome-file';

export function contentOf(parameter: JsonObject): Content {
  const { resource, valueString, valueAttachment, valueBase64Binary } = parameter;
  const name = textOf(extensionValue(parameter, fileUrl) ?? extensionValue(objectOf(parameter._valueString), fileUrl));
  if (isJsonObject(resource)) return { data: stringifyJson(resource), name };
  if (typeof valueString === 'string') return { data: valueString, name };
  if (isJsonObject(valueAttachment)) return dataOf(valueAttachment);
  if (valueBase64Binary !== undefined) return dataOf({ data: valueBase64Binary });
  throw failure('usage', `The parameter "${String(parameter.name)}" needs a resource or a valueString.`);
}

/** The bytes of a Binary or an Attachment. STU3 calls them `content`. */
export function dataOf({ data, content, contentType }: JsonObject): Content {
  const base64 = textOf(data ?? content);
  // Node would skip a wrong character, or stop at padding in the middle, without a word.
  if (base64 === undefined || /[^\w+/=\s-]|=\s*[^=\s]/.test(base64)) {
    throw failure('unreadable', 'A Binary needs its content in "data", as base64.');
  }
  return { data: Buffer.from(base64, 'base64'), mediaType: textOf(contentType) };
}
