import { isDefinitionKind } from '../../catalog/catalog.js';
import { packageVersion } from '../../model/installation.js';
import type { JsonObject, Resource } from '../../model/json.js';
import { releaseFacts } from '../../model/release.js';
import type { SearchParameter } from '../../store/search/parameter.js';
import type { BaseCall } from '../call.js';
import type { Operation } from '../route.js';
import { interactions } from './interactions.js';
import { definitionUrl, parametersOfType } from './operation-definitions.js';

const started = new Date(performance.timeOrigin).toISOString();

/** Made from the routes that are mounted, so that it claims nothing else. */
export function capabilityStatement(call: BaseCall): Resource {
  const { release, baseUrl, services } = call;
  const { routes, settings } = services;
  const isOpen = ({ right }: Pick<Operation, 'right'>): boolean => !(settings.readOnly && right === 'write');
  const mounted = new Set(routes.base.filter(isOpen).map(({ method, path }) => `${method} ${path}`));
  const types = new Set(routes.base.flatMap(({ path }) => /^\/([A-Z]\w+)/.exec(path)?.[1] ?? []));
  const operations = routes.operations.filter(isOpen);
  const isGeneral = ({ levels, resource }: Operation): boolean => levels.includes('system') || resource === 'Resource';
  const claim = (operation: Operation): JsonObject => ({
    name: operation.code,
    definition: operation.base ?? definitionUrl(baseUrl, operation),
    documentation: `${operation.summary} Its parameters here: ${definitionUrl(baseUrl, operation)}`,
  });

  const resource = [...types].sort().map((type): JsonObject => {
    const has = (method: string, path: string): boolean => mounted.has(`${method} /${type}${path}`);
    const codes = interactions.filter(({ method, path }) => has(method, path)).map(({ code }) => code);
    return {
      type,
      ...listed(
        'interaction',
        [...new Set(codes)].map((code) => ({ code })),
      ),
      ...(isDefinitionKind(type) && {
        versioning: 'versioned-update',
        readHistory: has('GET', '/:id/_history/:versionId'),
        updateCreate: has('PUT', '/:id'),
        conditionalCreate: has('POST', ''),
        conditionalRead: 'full-support',
        conditionalUpdate: has('PUT', ''),
        conditionalDelete: has('DELETE', '') ? 'single' : 'not-supported',
      }),
      ...listed('searchParam', parametersOfType(release, type).map(searchParam)),
      ...listed('operation', operations.filter(({ resource }) => resource === type).map(claim)),
    };
  });

  return {
    resourceType: 'CapabilityStatement',
    id: 'smelter',
    url: `${baseUrl}/metadata`,
    version: packageVersion(),
    name: 'Smelter',
    status: 'active',
    date: started,
    kind: 'instance',
    software: { name: 'Smelter', version: packageVersion() },
    implementation: { description: `Smelter's FHIR ${releaseFacts[release].name} base`, url: baseUrl },
    fhirVersion: releaseFacts[release].version,
    format: ['application/fhir+json', 'application/fhir+xml', 'json', 'xml'],
    rest: [
      {
        mode: 'server',
        security: { cors: settings.corsOrigin.length > 0 },
        resource,
        interaction: [{ code: 'transaction' }, { code: 'batch' }, { code: 'history-system' }],
        ...listed('operation', operations.filter(isGeneral).map(claim)),
      },
    ],
  };
}

/** FHIR has no empty lists. */
function listed(name: string, items: JsonObject[]): JsonObject {
  return items.length ? { [name]: items } : {};
}

function searchParam({ name, type, composite, paths }: SearchParameter): JsonObject {
  const documentation = paths.map((path) => `\`${path}\``).join(', ');
  return { name, type: composite ? 'composite' : type, documentation };
}
