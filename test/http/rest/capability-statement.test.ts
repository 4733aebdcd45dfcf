import type {
  CapabilityStatement,
  CapabilityStatementRestResource,
  CapabilityStatementRestResourceOperation,
} from '@medplum/fhirtypes';
import { isDefinitionKind } from '../../../server/catalog/catalog.js';
import { PackageCache } from '../../../server/catalog/packages/cache.js';
import { routes } from '../../../server/http/routes.js';
import { archiveOfPackage } from '../../catalog/packages/fixtures.js';
import { startTestServer, temporaryFolder, type TestServer } from '../test-server.js';
import { conceptMap, genderMap, idsIn, mapUrl } from './samples.js';
import { queriesFor, searchable } from './searchable.js';

const patient = { resourceType: 'Patient' };
const parameters = (...parameter: object[]) => ({ resourceType: 'Parameters', parameter });
const coreUrl = (type: string) => `http://hl7.org/fhir/StructureDefinition/${type}`;

/** For each operation: what is sent, the resource of its instance level, and a piece of the right answer. */
const fhirpath = { body: parameters({ name: 'expression', valueString: '40 + 2' }), gives: '"valueInteger":42' };
const operations: Record<string, { body?: object | string; query?: string; instance?: string; gives: string }> = {
  transform: { body: patient, query: `source=${mapUrl('m')}`, instance: 'StructureMap/m', gives: '"gender":"male"' },
  extract: {
    body: parameters(
      { name: 'questionnaire-response', resource: { resourceType: 'QuestionnaireResponse', status: 'completed' } },
      {
        name: 'structure-map',
        valueString: genderMap('x', 'female')
          .replace('Patient" alias Patient as source', 'QuestionnaireResponse" as source')
          .replace('src : Patient', 'src : QuestionnaireResponse'),
      },
    ),
    gives: '"gender":"female"',
  },
  translate: { query: 'system=urn:from&code=a', instance: 'ConceptMap/codes', gives: '"code":"b"' },
  validate: { body: genderMap('m').replace('tgt.gender', 'tgt.gendr'), instance: 'StructureMap/m', gives: 'gendr' },
  convert: { body: genderMap('m'), gives: '"resourceType":"StructureMap"' },
  complete: { body: genderMap('m').replace(/gender = [^]*/, ''), gives: 'birthDate' },
  list: { gives: mapUrl('m') },
  snapshot: { query: `url=${coreUrl('Patient')}`, instance: 'StructureDefinition/Patient', gives: 'Patient.gender' },
  fhirpath,
  'fhirpath-r4': fhirpath,
  'fhirpath-r4b': fhirpath,
  'fhirpath-r5': fhirpath,
  'install-npm-package': { body: archiveOfPackage('example.sent#1.0.0'), gives: 'Installed example.sent#1.0.0' },
  versions: { gives: '"name":"default"' },
};

let server: TestServer;
beforeAll(async () => {
  const cache = temporaryFolder();
  await new PackageCache(cache).addArchive(archiveOfPackage('example.maps#1.0.0'), 'The archive');
  server = await startTestServer({ cache });
});

describe.each([
  ['/r4', '4.0.1'],
  ['/r4b', '4.3.0'],
  ['/r5', '5.0.0'],
])('the CapabilityStatement of %s', (base, fhirVersion) => {
  let statement: CapabilityStatement;
  let resources: CapabilityStatementRestResource[];
  const get = async (path: string) =>
    (await server.http.get(`${base}/${path}`).set('Prefer', 'handling=strict').expect(200)).body;
  const put = (path: string, resource: object) => server.http.put(`${base}/${path}`).send(resource);
  const errorsIn = async (resource: object) => {
    const { body } = await server.http.post(`${base}/$validate`).send(resource).expect(200);
    return body.issue.filter(({ severity }: { severity: string }) => ['error', 'fatal'].includes(severity));
  };

  beforeAll(async () => {
    statement = await get('metadata');
    resources = statement.rest?.[0]?.resource ?? [];
  });

  test('is valid in its release, and so is each OperationDefinition', async () => {
    expect(statement.fhirVersion).toBe(fhirVersion);
    expect(await errorsIn(statement)).toEqual([]);
    expect(await errorsIn(await get('OperationDefinition?_count=100'))).toEqual([]);
    expect(await errorsIn({ ...statement, kind: 'wish' })).not.toEqual([]);
  });

  function sampleOf(type: string, parameter?: string): { id: string } {
    if (isDefinitionKind(type)) return searchable(type, fhirVersion, parameter);
    if (type === 'OperationDefinition') return { id: 'StructureMap-transform' };
    const guide = { resourceType: type, id: 'example.maps-1.0.0', packageId: 'example.maps', version: '1.0.0' };
    return guide;
  }

  test('claims only interactions that work', async () => {
    for (const { type, interaction = [] } of resources) {
      const sample = sampleOf(type);
      const own = `${type}/${sample.id}`;
      const steps: Record<string, () => Promise<unknown>> = {
        create: () => server.http.post(`${base}/${type}`).send(sample).expect(201),
        update: async () => expect((await put(own, sample)).body).toMatchObject({ id: sample.id }),
        read: async () => expect(await get(own)).toMatchObject({ resourceType: type, id: sample.id }),
        vread: async () => expect((await get(`${own}/_history/1`)).meta.versionId).toBe('1'),
        'search-type': async () => expect(idsIn(await get(type))).toContain(sample.id),
        'history-instance': async () => expect((await get(`${own}/_history`)).total).toBe(2),
        'history-type': async () => expect(idsIn(await get(`${type}/_history`))).toContain(sample.id),
        async delete() {
          await server.http.delete(`${base}/${own}`).expect(200);
          expect((await server.http.get(`${base}/${own}`)).ok).toBe(false);
        },
      };
      const claimed: string[] = interaction.map(({ code }) => code);
      expect(Object.keys(steps)).toEqual(expect.arrayContaining(claimed));
      for (const [code, step] of Object.entries(steps)) if (claimed.includes(code)) await step();
    }
    for (const { code } of statement.rest?.[0]?.interaction ?? []) {
      const entry = [{ request: { method: 'GET', url: 'StructureDefinition/Patient?_summary=true' } }];
      const reply =
        code === 'history-system'
          ? await get('_history')
          : (await server.http.post(base).send({ resourceType: 'Bundle', type: code, entry })).body;
      expect(reply).toMatchObject({ type: code === 'history-system' ? 'history' : `${code}-response` });
    }
  });

  test('claims only conditional interactions that work', async () => {
    const conditional = resources.filter(({ conditionalCreate }) => conditionalCreate);
    expect(conditional).toHaveLength(6);
    for (const { type } of conditional) {
      const [path, condition] = [`${base}/${type}`, 'url=urn:conditional'];
      const resource = { resourceType: type, url: 'urn:conditional' };
      const { body } = await server.http.put(`${path}?${condition}`).send(resource).expect(201);
      await server.http.post(path).set('If-None-Exist', condition).send(resource).expect('ETag', 'W/"1"');
      await server.http.get(`${path}/${body.id}`).set('If-None-Match', 'W/"1"').expect(304);
      await server.http.put(`${path}/${body.id}`).set('If-Match', 'W/"2"').send(body).expect(412);
      await server.http.delete(`${path}?${condition}`).expect(200);
      await server.http.get(`${path}/${body.id}`).expect(410);
    }
  });

  test('claims only search parameters that find what matches, and nothing else', async () => {
    const otherHits: Record<string, string> = {
      'ImplementationGuide?name': 'example.maps',
      'ImplementationGuide?version': '1.0.0',
      'OperationDefinition?_id': 'StructureMap-transform',
      'OperationDefinition?url': `${server.url}${base}/OperationDefinition/StructureMap-transform`,
      'OperationDefinition?code': 'transform',
      'OperationDefinition?base': 'http://hl7.org/fhir/OperationDefinition/StructureMap-transform',
    };
    const wrong: string[] = [];
    for (const { type, searchParam = [] } of resources) {
      let stored = '';
      for (const parameter of searchParam) {
        const sample = sampleOf(type, parameter.name);
        if (type !== 'OperationDefinition' && stored !== JSON.stringify(sample)) {
          expect((await put(`${type}/${sample.id}`, sample)).body).toMatchObject({ id: sample.id });
          stored = JSON.stringify(sample);
        }
        const search = `${type}?${parameter.name}`;
        // With the id, no core definition has to be read.
        const narrowed = isDefinitionKind(type) ? '&_id=sample' : '';
        const finds = async (value: string) => idsIn(await get(`${search}=${value}${narrowed}`)).includes(sample.id);
        const { hit, miss } = queriesFor(parameter);
        if (!(await finds(otherHits[search] ?? hit)) || (await finds(miss))) wrong.push(search);
      }
    }
    expect(resources.flatMap(({ searchParam = [] }) => searchParam).length).toBeGreaterThan(150);
    expect(wrong).toEqual([]);
  });

  test('claims only operations that work, at each level of their definitions', async () => {
    await server.store(genderMap('m', 'male'), base);
    const element = [{ code: 'a', target: [{ code: 'b', equivalence: 'equal' }] }];
    await server.store(conceptMap('codes', { group: [{ source: 'urn:from', target: 'urn:to', element }] }), base);
    const claims: CapabilityStatementRestResourceOperation[] = [...resources, ...(statement.rest ?? [])].flatMap(
      ({ operation = [] }) => operation,
    );
    const names = new Set(claims.map(({ name }) => name));
    expect([...names].sort()).toEqual(Object.keys(operations).sort());
    for (const name of names) {
      const [{ resource: definition }] = (await get(`OperationDefinition?code=${name}`)).entry;
      const { body, query = '', instance = '', gives = '' } = operations[name] ?? {};
      const type = instance.split('/')[0] || definition.resource?.[0];
      const paths = [definition.system && '', definition.type && `/${type}`, definition.instance && `/${instance}`];
      for (const path of paths.filter((one) => one !== false)) {
        const request = server.http.post(`${base}${path}/$${name}?${query}`).accept('json');
        const reply = await (typeof body === 'string' ? request.type('text/fhir-mapping') : request).send(body);
        expect([path, name, reply.status, reply.text]).toEqual([path, name, 200, expect.stringContaining(gives)]);
      }
    }
  });
});

test('a read-only server claims no change', async () => {
  const { http } = await startTestServer({ readOnly: true });
  const { text } = await http.get('/fhir/metadata');
  expect(text).toContain('"code":"read"');
  expect(text).not.toMatch(/"code":"(create|update|delete)"|install-npm-package/);
});

test('the OpenAPI document describes every route once', async () => {
  const { body } = await server.http.get('/openapi.json').expect(200);
  const described = Object.entries<Record<string, { operationId: string; parameters: { name: string }[] }>>(body.paths);
  const ids = described.flatMap(([, methods]) => Object.values(methods).map(({ operationId }) => operationId));
  expect(new Set(ids).size).toBe(routes.root.length + routes.base.length);
  for (const [path, methods] of described) {
    for (const { parameters } of Object.values(methods)) {
      const names = parameters.map(({ name }) => name);
      expect(names).toEqual([...new Set(names)]);
      expect(names).toEqual(expect.arrayContaining(path.match(/(?<={)\w+/g) ?? []));
    }
  }
  expect(body.paths['/StructureMap/$transform'].post.parameters).toContainEqual(
    expect.objectContaining({ name: 'source', in: 'query' }),
  );
});
