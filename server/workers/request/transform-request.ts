import type { Catalog, Entry } from '../../catalog/catalog.js';
import type { Content } from '../../formats/content.js';
import { parseJson } from '../../formats/json-text.js';
import { failure, SmelterError } from '../../model/issue.js';
import { isResource, objectsOf, textOf, type JsonObject, type Resource } from '../../model/json.js';
import type { TransformOptions } from '../../pipeline/request.js';
import { entryInputs } from '../../pipeline/transform.js';
import type { TaskContext } from '../task.js';
import {
  Arguments,
  contentOf,
  dataOf,
  documentOf,
  hasRoot,
  isEmpty,
  resourceOf,
  type Document,
  type OperationRequest,
} from './arguments.js';
import { entryWithId, entryWithUrl } from './find.js';
import { withInline } from './inline.js';

export interface TransformRequest extends OperationRequest {
  /** The server validates every result. */
  readonly validate: boolean;
}

export interface MapChoice {
  readonly catalog: Catalog;
  readonly map: Entry;
  readonly options: TransformOptions;
}

export interface TransformCall extends MapChoice {
  readonly sources: readonly Content[];
}

const dataNames = ['content', 'resource'];

/** The map and the options that a request names, in its URL or in its Parameters. */
export function chooseMap(
  request: Omit<TransformRequest, 'body'>,
  context: TaskContext,
  given = new Arguments(request.query),
): MapChoice {
  const main = [...given.contents('sourceMap'), ...given.contents('map', 'srcMap')];
  const inline = withInline([...main, ...given.contents('supportingMap')], given.contents('model'), request, context);
  const { catalog } = inline;
  const url = request.id === undefined ? given.text('source') : undefined;
  let map = main.length ? inline.map : undefined;
  if (request.id !== undefined) map = entryWithId(context, 'StructureMap', request.id);
  else if (url !== undefined) map = entryWithUrl(catalog, 'StructureMap', url);
  if (!map) throw noMap();
  context.running(map);
  return { catalog, map, options: { ...optionsOf(given, request, context), faults: inline.faults } };
}

export function optionsOf(
  given: Arguments,
  request: Omit<TransformRequest, 'body'>,
  { limits }: TaskContext,
): TransformOptions {
  const dialect = given.text('dialect');
  if (dialect !== undefined && dialect !== 'fhircraft') {
    throw failure('usage', `There is no dialect "${dialect}". The only one is "fhircraft".`);
  }
  return {
    format: request.format,
    pretty: request.pretty,
    group: given.text('group'),
    dialect,
    validate: given.flag('validate') || request.validate,
    profile: given.text('profile'),
    explain: given.flag('explain'),
    debug: given.flag('debug'),
    limits,
  };
}

function noMap(): Error {
  const ways =
    'Give its URL as ?source=, call StructureMap/[id]/$transform, or send Parameters with "source", "sourceMap" or "srcMap".';
  return failure('usage', `The request names no map. ${ways}`);
}

/** Reads any of the forms of `$transform`. */
export function readTransformRequest(request: TransformRequest, context: TaskContext): TransformCall {
  const body = documentOf(request.body);
  if (isEmpty(body)) throw failure('usage', 'The request has no body. Send the data, or Parameters with "content".');
  if (body.syntax === undefined) throw failure('unsupported-format', 'The body is neither JSON nor XML.');
  const { release } = context.catalog;
  const inUrl = new Arguments(request.query);
  const isNamed = request.id !== undefined || inUrl.text('source') !== undefined;
  if (hasRoot(body, 'Parameters')) {
    const takesParameters = isNamed && takesItself(request, context);
    const envelope = takesParameters ? undefined : resourceOf(body, release);
    if (envelope && (!isNamed || holdsData(envelope))) return fromEnvelope(envelope, body, request, context);
  }
  // Text that cannot be read is the first thing to mend, even if no map is named either.
  if (!isNamed && body.syntax === 'json') parseJson(body.data);
  const choice = chooseMap(request, context, inUrl);
  const isWrapped = hasRoot(body, 'Binary') && sourceType(choice, 0) !== 'Binary';
  return { ...choice, sources: [isWrapped ? dataOf(resourceOf(body, release)) : body] };
}

/** Whether the map's one source is a Parameters resource. A map that cannot be linked alone may need the envelope's models. */
function takesItself(request: TransformRequest, context: TaskContext): boolean {
  try {
    const { catalog, map, options } = chooseMap(request, context);
    const [only, ...others] = entryInputs(catalog, map, options.group).sources;
    return others.length === 0 && only?.type !== 'untyped' && only?.type.name === 'Parameters';
  } catch (error) {
    if (error instanceof SmelterError && error.kind === 'failed') return false;
    throw error;
  }
}

function holdsData(envelope: Resource): boolean {
  return objectsOf(envelope.parameter).some(({ name }) => dataNames.includes(textOf(name) ?? ''));
}

function sourceType({ catalog, map, options }: MapChoice, position: number): string | undefined {
  const type = entryInputs(catalog, map, options.group).sources[position]?.type;
  return type === 'untyped' ? undefined : type?.name;
}

function fromEnvelope(
  envelope: Resource,
  body: Document,
  request: TransformRequest,
  context: TaskContext,
): TransformCall {
  const given = new Arguments(request.query, envelope);
  const choice = chooseMap(request, context, given);
  const parameters = given.named(...dataNames);
  const [first] = parameters;
  if (!first) throw failure('usage', 'The Parameters hold no data. Add it as "content", or as text in "resource".');
  const isWrapped = (parameter: JsonObject, position: number): parameter is { resource: Resource } =>
    isResource(parameter.resource) &&
    parameter.resource.resourceType === 'Binary' &&
    sourceType(choice, position) !== 'Binary';
  const sources = parameters.map((one, position) => (isWrapped(one, position) ? dataOf(one.resource) : contentOf(one)));
  // A resource inside XML has become JSON by now, but the input's format is still XML.
  const cameAsXml = body.syntax === 'xml' && first.resource !== undefined && !isWrapped(first, 0);
  const format = choice.options.format ?? (cameAsXml ? 'xml' : undefined);
  return { ...choice, sources, options: { ...choice.options, format } };
}
