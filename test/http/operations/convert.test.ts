import { mapUrl, parameters, patient, patientMap, problemOf } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

let server;
beforeAll(async () => (server = await spawnTestServer()));

const map = patientMap('Gender', 'src.gender as g -> tgt.gender = g "gender";');
const convert = (base = '/fhir') => server.http.post(`${base}/StructureMap/$convert`);

test('FML becomes a StructureMap, and nothing is stored', async () => {
  const { body } = await convert().type('text/fhir-mapping').send(map);
  expect(body).toMatchObject({ resourceType: 'StructureMap', url: mapUrl('Gender'), group: [{ name: 'Gender' }] });
  expect((await server.http.get('/fhir/StructureMap')).body.total).toBe(0);
});

test('a map comes back the same from XML and from FML', async () => {
  const { body } = await convert().type('text/fhir-mapping').send(map);
  for (const type of ['application/fhir+xml', 'text/fhir-mapping']) {
    const written = await convert().accept(type).send(body);
    expect(written.type).toBe(type);
    expect((await convert().type(type).accept('application/fhir+json').send(written.text)).body).toEqual(body);
  }
});

test('fhirVersion picks the shape of the resource', async () => {
  const targetOf = async (type: string) => (await convert().type(type).send(map)).body.group[0].rule[0].target[0];
  expect(await targetOf('text/fhir-mapping')).toHaveProperty('contextType');
  expect(await targetOf('text/fhir-mapping;fhirVersion=5.0')).not.toHaveProperty('contextType');
});

test('any resource goes from JSON to XML, also in Parameters', async () => {
  const reply = await server.http.post('/fhir/$convert?_format=xml').send(parameters({ input: patient }));
  expect(reply.text).toContain('<name><family value="Okonjo"/></name><gender value="female"/>');
});

test('what cannot be converted is refused with the cause', async () => {
  const broken = await convert().type('text/fhir-mapping').send(map.replace('->', '-> ->'));
  expect([broken.status, broken.body.issue[0].diagnostics]).toEqual([400, expect.stringContaining('6:22')]);
  expect(problemOf(await convert().accept('text/fhir-mapping').send(patient))).toMatch(/^400 Only a StructureMap/);
  expect(problemOf(await convert())).toMatch(/^400 There is nothing to convert/);
});
