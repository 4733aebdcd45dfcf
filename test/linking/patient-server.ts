import { getStatus, indexSearchParameterBundle, indexStructureDefinitionBundle } from '@medplum/core';
import { readJson } from '@medplum/definitions';
import { FhirRouter, makeSimpleRequest, MemoryRepository } from '@medplum/fhir-router';
import { listen } from '../jobs/loopback.js';

indexStructureDefinitionBundle(readJson('fhir/r4/profiles-types.json'));
indexStructureDefinitionBundle(readJson('fhir/r4/profiles-resources.json'));
indexSearchParameterBundle(readJson('fhir/r4/search-parameters.json'));

/** Medplum's FHIR search on loopback. */
export async function patientServer() {
  const [router, repository] = [new FhirRouter(), new MemoryRepository()];
  const server = await listen(async ({ url, headers }, _, response) => {
    if (headers.authorization !== 'Bearer upstream') return response.writeHead(401).end();
    const [outcome, resource] = await router.handleRequest(
      makeSimpleRequest('GET', url.replace('/fhir/', '')),
      repository,
    );
    response.writeHead(getStatus(outcome)).end(JSON.stringify(resource ?? outcome));
  });
  return Object.assign(server, {
    options: { linkServer: `${server.url}/fhir`, linkToken: 'upstream' },
    async add(given: string, family: string, birthDate: string, more = {}) {
      const name = [{ given: given.split(' '), family }];
      return (await repository.createResource({ resourceType: 'Patient', name, birthDate, ...more })).id;
    },
  });
}
