import { routes } from '../../../server/http/routes.js';
import { allRights } from '../../../server/settings/access-settings.js';
import { logicalModel, mapUrl, parameters, patient, patientMap, problemOf } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

const keys = [
  'admin:all',
  ...allRights.map((right) => `with-${right}:${right}:${right}+inline`),
  ...allRights.map((right) => `all-but-${right}:no-${right}:${allRights.filter((one) => one !== right).join('+')}`),
];
const env = { SMELTER_API_KEY: keys.join(',') };
const map = patientMap('Id', 'src.id -> tgt.id;');

let server;
beforeAll(async () => {
  server = await spawnTestServer([], env);
  await call('POST', '/fhir/StructureMap', 'all').type('text/fhir-mapping').send(map).expect(201);
});

function call(method: string, path: string, key?: string, { http } = server) {
  return http[method.toLowerCase()](path).set(key ? { Authorization: `Bearer ${key}` } : {});
}

const table = [...routes.root, ...routes.base.map((route) => ({ ...route, path: `/fhir${route.path}` }))].map(
  ({ method, path, right }) => ({ method, right, path: path.replace(':type', 'Patient').replace(/:\w+/g, '1') }),
);

test('only what holds no definition and no data is public', () => {
  const open = table.filter(({ right }) => right === 'public').map(({ path }) => path);
  expect(open.filter((path) => !/^\/(health|workbench\/.*|(fhir\/)?(metadata|openapi\.json))?$/.test(path))).toEqual(
    [],
  );
});

test.each(table.filter(({ right }) => right !== 'public'))(
  '$method $path needs $right',
  async ({ method, path, right }) => {
    const missing = await call(method, path);
    expect([problemOf(missing), missing.headers['www-authenticate']]).toEqual([
      expect.stringMatching(/^401 /),
      'Bearer',
    ]);
    expect(problemOf(await call(method, path, 'guess'))).toMatch(/^401 /);
    if (right === 'any') return;
    expect(problemOf(await call(method, path, `no-${right}`))).toMatch(new RegExp(`^403 .*"${right}"`));
    expect([401, 403, 500]).not.toContain((await call(method, path, right)).status);
  },
);

test('each entry of a Bundle needs its own right', async () => {
  const entry = [
    { request: { method: 'GET', url: 'StructureMap/Id' } },
    { request: { method: 'DELETE', url: 'StructureMap/none' } },
    { request: { method: 'POST', url: 'StructureMap/Id/$transform' }, resource: patient },
  ];
  const send = (type: string, key: string) => call('POST', '/fhir', key).send({ resourceType: 'Bundle', type, entry });
  const statuses = async (key: string) =>
    (await send('batch', key)).body.entry.map((one) => parseInt(one.response.status));
  expect(await statuses('read')).toEqual([200, 403, 403]);
  expect(await statuses('transform')).toEqual([403, 403, 200]);
  expect(problemOf(await send('transaction', 'read'))).toMatch(/^403 /);
});

test('a key may also come as X-API-Key', async () => {
  await server.http.get('/fhir/StructureMap/Id').set('X-API-Key', 'read').expect(200);
});

test.each([
  ['$transform', { map, content: patient }],
  ['$transform', { source: mapUrl('Id'), supportingMap: map, content: patient }],
  ['$transform', { source: mapUrl('Id'), model: logicalModel('Order'), content: patient }],
  ['$validate', { model: logicalModel('Order'), resource: patient }],
  ['$fhirpath', { expression: '1' }],
  ['QuestionnaireResponse/$extract', { 'structure-map': map, 'questionnaire-response': patient }],
])('a program in a request to %s needs the right inline (%#)', async (operation, values) => {
  const send = (key: string) => call('POST', `/fhir/${operation}`, key).send(parameters(values));
  expect(problemOf(await send('no-inline'))).toMatch(/^403 .*"inline"/);
  await send('no-write').expect(200);
});

test('a map inside a Questionnaire is inline only if the client sent that', async () => {
  const text =
    'map "urn:m" = "m" group m(source src : QuestionnaireResponse, target tgt : Patient) { src.id -> tgt.id; }';
  const { body: contained } = await call('POST', '/fhir/$convert', 'all').send(text);
  const url = 'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-targetStructureMap';
  const questionnaire = {
    resourceType: 'Questionnaire',
    url: 'urn:q',
    contained: [{ ...contained, id: 'm' }],
    extension: [{ url, valueCanonical: '#m' }],
  };
  await call('POST', '/fhir/Questionnaire', 'all').send(questionnaire).expect(201);
  const response = { resourceType: 'QuestionnaireResponse', id: 'r1', questionnaire: 'urn:q' };
  const extract = (body) => call('POST', '/fhir/QuestionnaireResponse/$extract', 'no-inline').send(body);
  expect((await extract(response)).body).toEqual({ resourceType: 'Patient', id: 'r1' });
  await extract(parameters({ 'questionnaire-response': response, questionnaire })).expect(403);
  await extract({ ...response, questionnaire: '#q', contained: [{ ...questionnaire, id: 'q' }] }).expect(403);
});

test('--read-only and --no-inline-maps hold for every credential', async () => {
  const locked = await spawnTestServer(['--read-only', '--no-inline-maps'], env);
  for (const { method, path } of table.filter(({ right }) => right === 'write')) {
    expect(problemOf(await call(method, path, 'all', locked))).toMatch(/^405 .*--read-only/);
  }
  const inline = await call('POST', '/fhir/$transform', 'all', locked).send(parameters({ map, content: patient }));
  expect(problemOf(inline)).toMatch(/^403 .*"inline"/);
  await call('GET', '/fhir/StructureMap', 'all', locked).expect(200);
});
