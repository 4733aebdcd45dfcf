import { packageVersion } from '../../model/installation.js';
import type { JsonObject } from '../../model/json.js';
import { releaseFacts, servedReleases } from '../../model/release.js';
import type { Call } from '../call.js';
import { routesOfOperation, type BaseRoute, type OperationParameter } from '../route.js';
import { parametersOfType } from './operation-definitions.js';

type Described = Pick<BaseRoute, 'method' | 'path' | 'summary' | 'right'>;

const text = { type: 'string' };
const resource = { schema: { $ref: '#/components/schemas/Resource' } };
const fhir = { 'application/fhir+json': resource, 'application/fhir+xml': { schema: text } };

const components = {
  schemas: {
    Resource: {
      type: 'object',
      required: ['resourceType'],
      properties: { resourceType: text },
      additionalProperties: true,
    },
  },
  responses: { Failure: { description: 'An OperationOutcome that says what is wrong, and where.', content: fhir } },
  securitySchemes: {
    bearer: { type: 'http', scheme: 'bearer', description: 'An API key or an OAuth 2 access token.' },
  },
};

const resultParameters: Readonly<Record<string, string>> = {
  _count: 'The size of a page.',
  _sort: 'Parameters to sort by, with a hyphen before each that descends.',
  _summary: 'true, text, data, count or false.',
  _elements: 'The elements to return.',
};

/** Every mounted route. Those of the FHIR bases stand once, with the bases as their servers. */
export function openApiDocument(call: Call): JsonObject {
  const { serverUrl, services } = call;
  const { routes, settings } = services;
  const basePaths = [settings.basePath, ...servedReleases.map((one) => `/${releaseFacts[one].name.toLowerCase()}`)];
  const paths: Record<string, JsonObject> = {};
  const add = (route: Described, query: JsonObject[], servers?: JsonObject[]): void => {
    const item = (paths[route.path.replace(/[:*](\w+)/g, '{$1}')] ??= {});
    item[route.method.toLowerCase()] = { ...describe(route, query, !servers), ...(servers && { servers }) };
  };
  for (const route of routes.root) add(route, [], [{ url: serverUrl }]);
  for (const route of routes.base) add(route, searchQuery(call, route));
  for (const operation of routes.operations) {
    for (const route of routesOfOperation(operation)) add(route, operation.parameters.flatMap(operationQuery));
  }
  return {
    openapi: '3.0.3',
    info: { title: 'Smelter', description: 'A FHIR server that runs StructureMaps.', version: packageVersion() },
    servers: [...new Set(basePaths)].map((path) => ({ url: serverUrl + path })),
    paths,
    components,
  };
}

function describe({ method, path, summary, right }: Described, query: JsonObject[], inBase: boolean): JsonObject {
  const inPath = [...path.matchAll(/[:*](\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: text,
  }));
  const [, type] = /^\/([A-Z]\w+)/.exec(path) ?? [];
  const fml = type === 'StructureMap' && { 'text/fhir-mapping': { schema: text } };
  const content = inBase ? { ...fhir, ...fml } : { 'application/json': { schema: {} } };
  const body = path.endsWith('/_search')
    ? { 'application/x-www-form-urlencoded': { schema: { type: 'object' } } }
    : content;
  return {
    operationId:
      method.toLowerCase() + (path === '/' && inBase ? '-base' : path.replace(/[/:*]+/g, '-').replace('$', 'do-')),
    tags: [type ?? (inBase ? 'FHIR base' : 'Server')],
    summary,
    parameters: [...inPath, ...query],
    ...((method === 'POST' || method === 'PUT') && { requestBody: { content: body } }),
    responses: {
      '2XX': { description: 'Success.', ...(inBase && { content }) },
      default: { $ref: '#/components/responses/Failure' },
    },
    security: right === 'public' ? [] : [{ bearer: [] }],
  };
}

function inQuery(name: string, description: string): JsonObject {
  return { name, in: 'query', description, schema: text };
}

/** A search, and a conditional update or delete, take the type's search parameters. */
function searchQuery({ release }: Call, { method, path }: Described): JsonObject[] {
  const [, type, byForm] = /^\/([A-Z]\w+)(\/_search)?$/.exec(path) ?? [];
  if (!type || (method === 'POST' && !byForm)) return [];
  const criteria = parametersOfType(release, type).map(({ name, paths }) => inQuery(name, paths.join(', ')));
  const shaping = method === 'GET' || byForm ? Object.entries(resultParameters) : [];
  return [...criteria, ...shaping.map(([name, description]) => inQuery(name, description))];
}

/** Only a primitive, whose type starts in lower case, fits in a URL. */
function operationQuery({ name, use, type = 'Element', documentation }: OperationParameter): JsonObject[] {
  return use === 'in' && /^[a-z]/.test(type) ? [inQuery(name, documentation)] : [];
}
