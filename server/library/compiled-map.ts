import type { Content } from '../formats/content.js';
import { parseJson, stringifyJson } from '../formats/json-text.js';
import { mapToResource } from '../language/to-resource.js';
import { failure, type Issue } from '../model/issue.js';
import type { JsonObject, JsonValue, Resource } from '../model/json.js';
import type { FoundMap } from '../pipeline/find-map.js';
import type { TransformOptions as AllOptions } from '../pipeline/request.js';
import { transform } from '../pipeline/transform.js';

/** A document as text or bytes, or JSON that is already parsed. */
export type Input = string | Uint8Array | object;

export type TransformOptions = Omit<AllOptions, 'debug'>;

export interface TransformOutput<Output = JsonObject> {
  readonly format: 'json' | 'xml';
  /** UTF-8. */
  readonly bytes: Uint8Array;
  text(): string;
  /** Parsed JSON. A decimal whose digits a number would change, such as `1.50`, is an `ExactNumber`. */
  json(): Output;
  /** What the run dropped, and `log` output with the severity `information`. Cut off after the first thousand. */
  readonly issues: readonly Issue[];
  /** How many things the run dropped. */
  readonly warningCount: number;
}

/** A map that is ready to run. It follows later changes of the definitions that it uses. */
export interface CompiledMap<Source extends Input = Input, Output = JsonObject> {
  readonly url: string;
  /** Runs a map that has one source input. An array is that one source: a run for each of its records. */
  transform(source: Source | string | Uint8Array, options?: TransformOptions): TransformOutput<Output>;
  /** Runs a map with a document for each of its source inputs, in their order. */
  transformSources(sources: readonly Input[], options?: TransformOptions): TransformOutput<Output>;
  toText(): string;
  /** As a StructureMap of the engine's release. */
  toResource(): Resource;
}

export function contentOf(input: Input): Content {
  if (typeof input === 'string' || ArrayBuffer.isView(input)) return { data: input as string | Uint8Array };
  return { data: stringifyJson(input as JsonValue), mediaType: 'application/json' };
}

/** `find` is asked for each run, so that a map that is named by its URL may be replaced. */
export function compiledMap<Source extends Input, Output>(find: () => FoundMap): CompiledMap<Source, Output> {
  const transformSources = (sources: readonly Input[], options?: TransformOptions): TransformOutput<Output> => {
    const { catalog, map } = find();
    const { body, format, issues, warningCount } = transform(catalog, map, sources.map(contentOf), options);
    const text = (): string => Buffer.from(body.buffer, body.byteOffset, body.byteLength).toString();
    const json = (): Output => {
      if (format !== 'json') throw failure('usage', 'The result is XML. Ask for the format "json", or use text().');
      return parseJson(text()) as Output;
    };
    return { format, bytes: body, text, json, issues, warningCount };
  };
  const { catalog, map } = find();
  return {
    url: map.url,
    transform: (source, options) => transformSources([source], options),
    transformSources,
    toText: () => find().map.parsedMap().text(),
    toResource: () => mapToResource(find().map.parsedMap().map, catalog.release),
  };
}
