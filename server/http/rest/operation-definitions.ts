import { isDefinitionKind } from '../../catalog/catalog.js';
import { packageVersion } from '../../model/installation.js';
import { failure } from '../../model/issue.js';
import type { JsonObject, Resource } from '../../model/json.js';
import type { ServedRelease } from '../../model/release.js';
import { holds } from '../../store/search/criteria.js';
import { compareKeys, sortKey, type SortKey } from '../../store/search/order.js';
import { ownUrl, parameter, searchValues, type SearchParameter } from '../../store/search/parameter.js';
import { searchParameters } from '../../store/search/parameters.js';
import type { BaseCall } from '../call.js';
import type { Reply } from '../reply.js';
import type { Operation, OperationParameter } from '../route.js';
import { replyOf } from './answer-reply.js';
import { isStrict } from './base.js';
import { pageLinks, pageOf } from './paging.js';
import { searchset } from './search.js';
import { readSearchQuery } from './search-query.js';
import { subsetOf } from './subset.js';

const type = 'OperationDefinition';
const ownParameters = [
  parameter('_id', 'token', 'id'),
  ownUrl('url'),
  parameter('code', 'token', 'code'),
  parameter('base', 'reference', 'base'),
];

/** The search parameters of any resource type that a base has routes for. */
export function parametersOfType(release: ServedRelease, name: string): readonly SearchParameter[] {
  if (isDefinitionKind(name)) return searchParameters({ release, kind: name });
  if (name === 'ImplementationGuide') return ['name', 'version'].map((key) => parameter(key, 'token', key));
  return name === type ? ownParameters : [];
}

function idOf({ resource, code }: Operation): string {
  return resource ? `${resource}-${code}` : code;
}

export function definitionUrl(baseUrl: string, operation: Operation): string {
  return `${baseUrl}/${type}/${idOf(operation)}`;
}

function operationDefinition({ baseUrl, release }: BaseCall, operation: Operation): Resource {
  const { code, resource, levels, methods, summary, base, parameters } = operation;
  return {
    resourceType: type,
    id: idOf(operation),
    url: definitionUrl(baseUrl, operation),
    version: packageVersion(),
    name: idOf(operation).replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase()),
    status: 'active',
    kind: 'operation',
    description: summary,
    affectsState: operation.right === 'write' && !methods.includes('GET'),
    code,
    ...(base && { base }),
    ...(resource && { resource: [resource] }),
    system: levels.includes('system'),
    type: levels.includes('type'),
    instance: levels.includes('instance'),
    ...(parameters.length && { parameter: parameters.map((one) => parameterOf(one, release)) }),
  };
}

function parameterOf(
  { name, use, min, max, documentation, type, part }: OperationParameter,
  release: ServedRelease,
): JsonObject {
  return {
    name,
    use,
    min,
    max,
    documentation,
    // The same thing, "any data type", has another name before R5.
    ...(type && { type: type === 'Element' && release !== '5.0' ? 'Type' : type }),
    ...(part && { part: part.map((one) => parameterOf(one, release)) }),
  };
}

export function readOperationDefinition(call: BaseCall): Reply {
  const { id } = call.params;
  const operation = call.services.routes.operations.find((one) => idOf(one) === id);
  if (!operation) throw failure('not-found', `${type}/${id} does not exist. ${type} lists those that do.`);
  const whole = operationDefinition(call, operation);
  return { resource: subsetOf(call.query, call.release)?.(whole) ?? whole };
}

export async function searchOperationDefinitions(call: BaseCall): Promise<Reply> {
  const { query, release, services } = call;
  const { criteria, sort, used, issues } = readSearchQuery(type, ownParameters, query, isStrict(call));
  const keysOf = (resource: Resource): SortKey[] =>
    sort.map((rule) => sortKey(rule, searchValues(rule.parameter, resource)));
  const matches = services.routes.operations
    .map((operation) => operationDefinition(call, operation))
    .filter((resource) => criteria.every((one) => holds(one, searchValues(one.parameter, resource))))
    .sort((a, b) => compareKeys(sort, keysOf(a), keysOf(b)));
  const subset = subsetOf(query, release);
  const page = await pageOf(query, services.store);
  const shown = matches.slice(page.offset, page.offset + page.count).map((whole) => subset?.(whole) ?? whole);
  const url = `${call.baseUrl}/${type}`;
  const resource = searchset(url, shown, matches.length, pageLinks(url, used, page, shown.length, matches.length));
  return replyOf(call, { status: 200, resource, issues });
}
