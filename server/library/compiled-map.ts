import { parseJson } from '../formats/json-text.js';
import { mapToResource } from '../language/to-resource.js';
import { failure, type Issue } from '../model/issue.js';
import type { JsonObject, Resource } from '../model/json.js';
import type { FoundMap } from '../pipeline/find-map.js';
import { transform } from '../pipeline/transform.js';
import { checkedOptions, contentOf, type Input, type TransformOptions } from './arguments.js';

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

/** A map that is linked and compiled at its first run. It follows later changes of the definitions that it uses. */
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

/** `find` is asked for each run, so that a map that is named by its URL may be replaced. */
export function compiledMap<Source extends Input, Output>(find: () => FoundMap): CompiledMap<Source, Output> {
  const transformSources = (sources: readonly Input[], options?: TransformOptions): TransformOutput<Output> => {
    if (!Array.isArray(sources)) throw failure('usage', 'transformSources takes an array of documents.');
    const { catalog, map } = find();
    const contents = sources.map(contentOf);
    const { body, format, issues, warningCount } = transform(
      catalog,
      map,
      contents,
      options ? checkedOptions(options) : {},
    );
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
