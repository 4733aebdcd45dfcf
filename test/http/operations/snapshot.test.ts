import { bornPatientProfile, logicalModel, parameters, patient, problemOf } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

let server;
beforeAll(async () => (server = await spawnTestServer()));

const path = '/fhir/StructureDefinition/$snapshot';
const elementOf = ({ body }, id: string) => body.snapshot.element.find((element) => element.id === id);

test('a profile gets all the elements of its base, with its own constraints', async () => {
  for (const body of [bornPatientProfile, parameters({ definition: bornPatientProfile })]) {
    const reply = await server.http.post(path).send(body);
    expect(elementOf(reply, 'Patient.birthDate')).toMatchObject({ min: 1, max: '1', type: [{ code: 'date' }] });
    expect(elementOf(reply, 'Patient.gender')).toMatchObject({ min: 0 });
  }
});

test('a stored model is found by URL and by id, and stays as it was sent', async () => {
  const { url } = await server.store(logicalModel('Order', 'sex'));
  for (const asked of [`${path}?url=${url}`, '/fhir/StructureDefinition/Order/$snapshot']) {
    expect(elementOf(await server.http.get(asked), 'Order.sex').type).toEqual([{ code: 'string' }]);
  }
  expect((await server.http.get('/fhir/StructureDefinition/Order')).body.snapshot).toBeUndefined();
});

test('a core type has its snapshot', async () => {
  const reply = await server.http.get('/fhir/StructureDefinition/Patient/$snapshot');
  expect(elementOf(reply, 'Patient.contact.name').max).toBe('1');
});

test('an unknown base and another resource are refused', async () => {
  const orphan = { ...bornPatientProfile, baseDefinition: 'http://example.org/none' };
  expect(problemOf(await server.http.post(path).send(orphan))).toMatch(/^422 .*example\.org\/none/);
  expect(problemOf(await server.http.post(path).send(patient))).toMatch(/^400 Send a StructureDefinition/);
});
