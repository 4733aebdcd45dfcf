import { MedplumClient } from '@medplum/core';
import type { ConceptMap, StructureMap } from '@medplum/fhirtypes';
import FhirKitClient from 'fhir-kit-client';
import { startTestServer } from '../test-server.js';
import { conceptMap, genderMap, idsIn, mapUrl } from './samples.js';

const patient = { resourceType: 'Patient' } as const;

test('MedplumClient uploads, pages, meets a version conflict, transforms and deletes', async () => {
  const server = await startTestServer();
  const client = new MedplumClient({ baseUrl: `${server.url}/`, fhirUrlPath: 'fhir', cacheTime: 0 });

  for (const name of 'abcde') await client.createResource(conceptMap(name, { publisher: 'Ours' }) as ConceptMap);
  const pages = [];
  for await (const page of client.searchResourcePages('ConceptMap', { publisher: 'Ours', _count: '2' })) {
    pages.push(page.map(({ id }) => id).join(''));
  }
  expect(pages).toEqual(['ab', 'cd', 'e']);

  const map: StructureMap = await client.post(
    client.fhirUrl('StructureMap'),
    genderMap('m', 'male'),
    'text/fhir-mapping',
  );
  const update = () => client.updateResource({ ...map, title: 'Edited' }, { headers: { 'If-Match': 'W/"1"' } });
  expect((await update()).meta?.versionId).toBe('2');
  await expect(update()).rejects.toThrow('StructureMap/m is at version W/"2"');
  expect((await client.readVersion('StructureMap', 'm', '1')).title).toBeUndefined();

  expect(await client.post(client.fhirUrl('StructureMap', 'm', '$transform'), patient)).toEqual({
    ...patient,
    gender: 'male',
  });

  await client.deleteResource('StructureMap', 'm');
  await expect(client.readResource('StructureMap', 'm')).rejects.toThrow('StructureMap/m was deleted');
});

test('fhir-kit-client uploads, pages, meets a version conflict, transforms and deletes', async () => {
  const server = await startTestServer();
  const client = new FhirKitClient({ baseUrl: server.baseUrl });
  const resourceType = 'StructureMap';
  expect(await client.capabilityStatement()).toMatchObject({ fhirVersion: '4.0.1' });

  const request = { method: 'POST', url: 'ConceptMap' };
  const entry = [...'abc'].map((name) => ({ request, resource: conceptMap(name, { publisher: 'Ours' }) }));
  await client.transaction({ body: { resourceType: 'Bundle', type: 'transaction', entry } });
  const first = await client.search({ resourceType: 'ConceptMap', searchParams: { publisher: 'Ours', _count: 2 } });
  const second = await client.nextPage({ bundle: first as never });
  expect([first, second].map((page) => idsIn(page as object))).toEqual([['a', 'b'], ['c']]);

  const body = await server.store(genderMap('m', 'female'), '/r4b');
  const map = await client.create({ resourceType, body });
  const update = () =>
    client.update({ resourceType, id: 'm', body: map, options: { headers: { 'If-Match': 'W/"1"' } } });
  await update();
  await expect(update()).rejects.toMatchObject({ response: { status: 412 } });

  const parameter = [
    { name: 'source', valueUri: mapUrl('m') },
    { name: 'content', resource: patient },
  ];
  const result = await client.operation({
    resourceType,
    name: 'transform',
    input: { resourceType: 'Parameters', parameter },
  });
  expect(result).toEqual({ ...patient, gender: 'female' });

  await client.delete({ resourceType, id: 'm' });
  await expect(client.read({ resourceType, id: 'm' })).rejects.toMatchObject({ response: { status: 410 } });
});
