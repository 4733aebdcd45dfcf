import { bornPatientProfile, logicalModel, parameters, patient, patientMap, problemOf } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

let server;
beforeAll(async () => (server = await spawnTestServer()));

const validate = (path: string) => server.http.post(`/fhir${path}/$validate`);

function errorsOf({ status, body }) {
  expect(status).toBe(200);
  return body.issue.filter(({ severity }) => severity === 'error');
}

describe('an instance', () => {
  test.each(['', '/Patient', '/Patient/p1'])('is validated at "%s", bare or in Parameters', async (path) => {
    const wrong = { ...patient, birthDate: '1.2.1990' };
    expect(errorsOf(await validate(path).send(patient))).toEqual([]);
    for (const body of [wrong, parameters({ resource: wrong })]) {
      expect(errorsOf(await validate(path).send(body))).toMatchObject([{ expression: ['Patient.birthDate'] }]);
    }
  });

  test('is held to a stored profile, and never passes an unknown one', async () => {
    await server.store(bornPatientProfile);
    const against = (profile: string) => validate('').query({ profile }).send(patient);
    expect(errorsOf(await against(bornPatientProfile.url))[0].details.text).toContain('birthDate');
    expect(errorsOf(await against('http://example.org/none'))[0].details.text).toContain('http://example.org/none');
  });

  test('may be of a model that comes with the request', async () => {
    const model = logicalModel('Order', 'sex');
    const run = (resource: string) => validate('').send(parameters({ model, profile: model.url, resource }));
    expect(errorsOf(await run('{"sex":"f"}'))).toEqual([]);
    expect(errorsOf(await run('{"six":"f"}'))[0].details.text).toContain('six');
  });

  test('is judged by the release of its base', async () => {
    const encounter = { resourceType: 'Encounter', status: 'completed' };
    expect(errorsOf(await server.http.post('/r5/$validate').send(encounter))).toEqual([]);
    expect(errorsOf(await server.http.post('/r4/$validate').send(encounter))).not.toEqual([]);
  });

  test('in XML gets its outcome in XML', async () => {
    const xml = '<Patient xmlns="http://hl7.org/fhir"><gender value="woman"/></Patient>';
    const { text } = await validate('/Patient').type('application/fhir+xml').send(xml);
    expect(text).toContain('<expression value="Patient.gender"/>');
  });

  test('must be there, and of the type in the URL', async () => {
    expect(problemOf(await validate('/Observation').send(patient))).toMatch(/^400 The URL says Observation/);
    expect(problemOf(await validate('/Patiant').send(patient))).toMatch(/^404 /);
    expect(problemOf(await validate(''))).toMatch(/^400 There is nothing to validate/);
  });
});

describe('a map', () => {
  const misspelt = patientMap('Misspelt', 'src.birthDate as d -> tgt.birthdate = d;');
  const finding = [{ details: { text: expect.stringContaining('Did you mean "birthDate"?') } }];

  test('is checked as text, with line and column', async () => {
    const errors = errorsOf(await validate('/StructureMap').type('text/fhir-mapping').send(misspelt));
    expect(errors).toMatchObject(finding);
    expect(errors[0].diagnostics).toContain('6:29');
    expect(errorsOf(await validate('/StructureMap').send(parameters({ resource: misspelt })))).toMatchObject(finding);
  });

  test('is checked as a resource, and where it is stored', async () => {
    const stored = await server.store(misspelt);
    expect(errorsOf(await validate('/StructureMap').send(stored))).toMatchObject(finding);
    expect(errorsOf(await validate('/StructureMap/Misspelt'))).toMatchObject(finding);
  });

  test('that does not parse has findings too', async () => {
    const reply = await validate('/StructureMap').type('text/fhir-mapping').send(patientMap('Broken', 'src.id -> ;'));
    expect(errorsOf(reply)[0].diagnostics).toContain('6:13');
  });
});
