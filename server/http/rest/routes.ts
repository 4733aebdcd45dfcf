import { stringifyJson } from '../../formats/json-text.js';
import { failure } from '../../model/issue.js';
import type { BaseRoute, Route } from '../route.js';
import { replyOf } from './answer-reply.js';
import { baseOf, isStrict } from './base.js';
import { processBundle } from './bundles/process.js';
import { capabilityStatement } from './capability-statement.js';
import { history } from './history.js';
import { openApiDocument } from './openapi.js';
import { readOperationDefinition, searchOperationDefinitions } from './operation-definitions.js';
import { resourceRoutes } from './resource-routes.js';
import { subsetOf } from './subset.js';

export const restRoutes: readonly BaseRoute[] = [
  ...resourceRoutes,
  {
    method: 'POST',
    path: '/',
    summary: 'Runs a batch or a transaction.',
    right: 'any',
    audit: 'batch',
    handle: processBundle,
  },
  {
    method: 'GET',
    path: '/_history',
    summary: 'Lists the changes of all stored resources.',
    right: 'read',
    handle: async (call) =>
      replyOf(call, await history(await baseOf(call), { query: call.query, strict: isStrict(call) })),
  },
  {
    method: 'GET',
    path: '/metadata',
    summary: "Gives this base's CapabilityStatement.",
    right: 'public',
    handle(call) {
      if (call.query.get('mode') === 'terminology') {
        throw failure('usage', 'Smelter is no terminology server. Leave out "mode".', { code: 'not-supported' });
      }
      const whole = capabilityStatement(call);
      return { resource: subsetOf(call.query, call.release)?.(whole) ?? whole };
    },
  },
  {
    method: 'GET',
    path: '/OperationDefinition',
    summary: "Searches this server's operations.",
    right: 'read',
    handle: searchOperationDefinitions,
  },
  {
    method: 'GET',
    path: '/OperationDefinition/:id',
    summary: 'Reads one.',
    right: 'read',
    handle: readOperationDefinition,
  },
];

export const restRootRoutes: readonly Route[] = [
  {
    method: 'GET',
    path: '/openapi.json',
    summary: 'Describes every route as OpenAPI.',
    right: 'public',
    handle: (call) => ({ body: stringifyJson(openApiDocument(call), call.pretty), format: 'json', isResource: false }),
  },
];
