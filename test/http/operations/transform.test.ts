import { gzipSync } from 'node:zlib';
import {
  bornPatientProfile,
  genderConceptMap,
  logicalModel,
  mapUrl,
  named,
  parameters,
  patient,
  patientMap,
  problemOf,
} from '../requests.js';
import { spawnTestServer } from '../test-server.js';

const gender = patientMap('Gender', 'src.gender -> tgt.gender;');
const result = { resourceType: 'Patient', gender: 'female' };
const patientXml = '<Patient xmlns="http://hl7.org/fhir"><gender value="female"/></Patient>';
const fromOrder = `map "${mapUrl('Order')}" = "Order"
uses "http://example.org/StructureDefinition/Order" alias Order as source
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target
group Order(source src : Order, target tgt : Patient) { src.sex as sex -> tgt.gender = sex; }`;
const binary = (contentType: string, text: string) => ({ resourceType: 'Binary', contentType, data: btoa(text) });

let server, stored;
beforeAll(async () => {
  server = await spawnTestServer(['--base-path', '/matchboxv3/fhir', '--cors-origin', 'https://fhirpath-lab.com']);
  stored = await server.store(gender, '/r4');
});

const post = (query = '', path = '/StructureMap') => server.http.post(`/matchboxv3/fhir${path}/$transform${query}`);
const bySource = `?source=${mapUrl('Gender')}`;

describe('the forms of a request', () => {
  test('bare data, with the map named by URL or by id', async () => {
    expect((await post(bySource).send(patient)).body).toEqual(result);
    expect((await post(bySource, '').send(patient)).body).toEqual(result);
    expect((await post('', '/StructureMap/Gender').send(patient)).body).toEqual(result);
  });

  test.each([
    ['source as a uri', () => ({ source: { valueUri: mapUrl('Gender') }, content: patient })],
    ['source as a canonical', () => ({ source: { valueCanonical: mapUrl('Gender') }, content: patient })],
    ['sourceMap', () => ({ sourceMap: { ...stored, url: mapUrl('Other') }, content: patient })],
    ['srcMap', () => ({ srcMap: gender, content: patient })],
    ['map as FML and resource as text', () => ({ map: gender, resource: JSON.stringify(patient) })],
    ['map as JSON text', () => ({ map: JSON.stringify(stored), resource: JSON.stringify(patient) })],
    ['source before map', () => ({ source: mapUrl('Gender'), map: patientMap('No', ''), resource: patient })],
    [
      'source among the supporting maps',
      () => ({ source: mapUrl('Sent'), supportingMap: { ...stored, url: mapUrl('Sent') }, content: patient }),
    ],
    [
      'a first map that imports the second',
      () => ({
        map: [
          patientMap('Main', 'src then Part(src, tgt) "all";', { head: `imports "${mapUrl('Part')}"` }),
          patientMap('Part', 'src.gender -> tgt.gender;'),
        ],
        resource: patient,
      }),
    ],
    [
      'a model, and its data in a Binary',
      () => ({
        map: fromOrder,
        model: JSON.stringify(logicalModel('Order', 'sex')),
        content: binary('application/json', '{"sex":"female"}'),
      }),
    ],
    [
      'a Bundle of models',
      () => ({
        map: fromOrder,
        model: { resourceType: 'Bundle', type: 'collection', entry: [{ resource: logicalModel('Order', 'sex') }] },
        resource: '{"sex":"female"}',
      }),
    ],
  ])('Parameters with %s', async (_, values) => {
    expect((await post().send(parameters(values()))).body).toEqual(result);
  });

  test('Parameters in XML get XML', async () => {
    const source = `<parameter><name value="source"/><valueUri value="${mapUrl('Gender')}"/></parameter>`;
    const content = `<parameter><name value="content"/><resource>${patientXml}</resource></parameter>`;
    const body = `<Parameters xmlns="http://hl7.org/fhir">${source}${content}</Parameters>`;
    expect((await post().type('application/fhir+xml').send(body)).text).toContain(patientXml);
  });

  test('Parameters are the data of a map that takes Parameters', async () => {
    await server.store(
      `map "${mapUrl('Names')}" = "Names"
      uses "http://hl7.org/fhir/StructureDefinition/Parameters" alias Parameters as source
      uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target
      group Names(source src : Parameters, target tgt : Patient) { src.parameter as p -> tgt.id = (p.name) "id"; }`,
      '/r4',
    );
    const reply = await post('', '/StructureMap/Names').send(parameters({ content: patient }));
    expect(reply.body).toEqual({ resourceType: 'Patient', id: 'content' });
  });

  test('several sources are taken in order, and several targets are named', async () => {
    const map = `map "${mapUrl('Swap')}" = "Swap"
      uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as source
      uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target
      group Swap(source a : Patient, source b : Patient, target x : Patient, target y : Patient) {
        b.id -> x.id; a.id -> y.id;
      }`;
    const { body } = await post().send(parameters({ map, content: [patient, { ...patient, id: 'p2' }] }));
    expect(body.parameter.map(({ name, resource }) => `${name} ${resource.id}`)).toEqual(['x p2', 'y p1']);
  });

  test('a body may be compressed, and the $ escaped', async () => {
    const reply = await server.http
      .post('/r4/StructureMap/Gender/%24transform')
      .set('Content-Encoding', 'gzip')
      .type('application/octet-stream')
      .send(gzipSync(JSON.stringify(patient)));
    expect(reply.body).toEqual(result);
  });
});

describe('the reply', () => {
  test.each([
    ['', '*/*', 'application/fhir+xml'],
    ['', 'application/fhir+json;fhirVersion=4.0', 'application/fhir+json'],
    ['', 'text/xml;q=0.5, application/json+fhir', 'application/json+fhir'],
    ['&_format=json', 'application/fhir+xml', 'application/fhir+json'],
  ])('to XML with "%s" and Accept %s is %s', async (query, accept, type) => {
    const reply = await post(bySource + query)
      .type('application/fhir+xml;fhirVersion=4.0')
      .accept(accept)
      .send(patientXml);
    expect(reply.type).toBe(type);
    expect(reply.text ?? JSON.stringify(reply.body)).toContain(
      type.includes('xml') ? patientXml : JSON.stringify(result),
    );
  });

  test('counts what was dropped, which explain names', async () => {
    const input = { ...patient, shoeSize: 38 };
    expect((await post(bySource).send(patient)).headers['x-smelter-warnings']).toBeUndefined();
    expect((await post(bySource).send(input)).headers['x-smelter-warnings']).toBe('1');
    const { body } = await post(`${bySource}&explain=true`).send(input);
    expect(named(body, 'result')[0].resource).toEqual(result);
    expect(JSON.stringify(named(body, 'lineage'))).toContain('Patient.gender');
    expect(JSON.stringify(named(body, 'unread'))).toContain('Patient.name[0].family');
    expect(JSON.stringify(named(body, 'warning'))).toContain('shoeSize');
  });

  test('to FHIRPath Lab has the evaluator first, the result as text and a trace', async () => {
    const preflight = await server.http
      .options('/r4/$transform')
      .set({ Origin: 'https://fhirpath-lab.com', 'Access-Control-Request-Method': 'POST' });
    expect(preflight.headers['access-control-allow-origin']).toBe('https://fhirpath-lab.com');
    const { body } = await post('?debug=true', '')
      .set('Origin', 'https://fhirpath-lab.com')
      .accept('application/fhir+json, application/json')
      .send(parameters({ map: gender, resource: JSON.stringify(patient) }));
    expect(named(body, 'parameters')[0].part[0]).toEqual({ name: 'evaluator', valueString: expect.any(String) });
    expect(JSON.parse(named(body, 'result')[0].valueString)).toEqual(result);
    const events = named(body, 'trace')[0].part.map(({ valueString }) => valueString);
    expect(events).toEqual(['Group : Gender', '  rule : gender']);
  });

  test('is refused if it fails a profile, at the element', async () => {
    const request = { map: gender, model: bornPatientProfile, content: patient, profile: bornPatientProfile.url };
    expect(problemOf(await post().send(parameters(request)))).toMatch(/^422 .*birthDate/);
  });

  test('with debug, explain and validate shows invalid output and what is wrong with it', async () => {
    const map = patientMap('Invalid', `src -> tgt.gender = 'woman' "sex";`);
    const { body } = await post('?debug=true&explain=true&validate=true').send(parameters({ map, content: patient }));
    expect(JSON.parse(named(body, 'result')[0].valueString).gender).toBe('woman');
    expect(named(body, 'outcome')[0].resource.issue).toContainEqual(
      expect.objectContaining({ severity: 'error', expression: ['Patient.gender'] }),
    );
    expect(named(body, 'lineage')).not.toEqual([]);
  });
});

describe('a failure', () => {
  test.each([
    ['no map', '', patient, /^400 The request names no map/],
    ['no data', '', parameters({ map: gender }), /^400 The Parameters hold no data/],
    ['two maps', '', parameters({ source: ['urn:a', 'urn:b'], content: patient }), /^400 .*more than once/],
    ['an unknown URL', `?source=${mapUrl('Gendre')}`, patient, /^422 .*Did you mean .*Gender/],
    ['an unknown version', `${bySource}|9`, patient, /^422 .*known versions/],
    ['an unknown group', `${bySource}&group=Gendre`, patient, /^422 .*Gendre/],
    ['a flag that is none', `${bySource}&explain=yes`, patient, /^400 .*true or false/],
    ['broken JSON', bySource, '{"resourceType": ', /^400 /],
    ['no body', bySource, '', /^400 The request has no body/],
    ['a URL for data', '', parameters({ map: gender, resource: 'http://localhost/Patient/1' }), /^415 /],
    ['another resource', bySource, { resourceType: 'Basic' }, /^4\d\d .*(Basic.*Patient|Patient.*Basic)/],
  ])('for %s names the cause', async (_, query, body, problem) => {
    expect(problemOf(await post(query).type('json').send(body))).toMatch(problem);
  });

  test('for an unknown id, format or release has its own status', async () => {
    expect(problemOf(await post('', '/StructureMap/none').send(patient))).toMatch(/^404 /);
    expect(problemOf(await post(bySource).type('text/csv').send('a,b\n1,2'))).toMatch(/^415 /);
    const oldType = 'application/fhir+json;fhirVersion=1.0';
    expect(problemOf(await post(bySource).type(oldType).send(JSON.stringify(patient)))).toMatch(/^415 /);
    expect(problemOf(await server.http.get('/r4/StructureMap/$transform'))).toMatch(/^405 /);
  });

  test('in the text of a map has its file, line and column', async () => {
    const file = { url: 'http://hl7.org/fhir/StructureDefinition/operationoutcome-file', valueString: 'main.fml' };
    const map = { extension: [file], valueString: patientMap('Broken', 'src.gender -> ;') };
    const { status, body } = await post().send(parameters({ map, content: patient }));
    expect(status).toBe(400);
    expect(body.issue[0].diagnostics).toMatch(/main\.fml:6:17[^]*src\.gender -> ;/);
  });

  test('in a run names the map, the group, the rule, its place and the source', async () => {
    const map = patientMap('Checked', `src.name as n check (n.family = 'x') -> tgt.name = n "family";`);
    const { status, body } = await post().send(parameters({ map, content: patient }));
    expect(status).toBe(422);
    expect(body.issue[0].expression).toEqual(['Patient.name[0]']);
    for (const part of [mapUrl('Checked'), 'group Checked', 'rule "family"', '6:24']) {
      expect(body.issue[0].diagnostics).toContain(part);
    }
  });
});

test('a map in a request hides a stored one for that request only', async () => {
  const map = patientMap('Gender', 'src.id -> tgt.id;');
  const inline = await post().send(parameters({ source: mapUrl('Gender'), map, content: patient }));
  expect(inline.body).toEqual({ resourceType: 'Patient', id: 'p1' });
  expect((await post(bySource).send(patient)).body).toEqual(result);
  await post()
    .send(parameters({ map: patientMap('Once', 'src.id -> tgt.id;'), content: patient }))
    .expect(200);
  expect(problemOf(await post(`?source=${mapUrl('Once')}`).send(patient))).toMatch(/^422 There is no StructureMap/);
});

test('--validate refuses every invalid result, with the rule that wrote it', async () => {
  const strict = await spawnTestServer(['--validate']);
  const run = (rule: string) =>
    strict.http
      .post('/fhir/$transform?validate=false')
      .send(parameters({ map: patientMap('M', rule), content: patient }));
  expect((await run('src.gender -> tgt.gender;')).body).toEqual(result);
  const { status, body } = await run(`src -> tgt.gender = 'woman' "sex";`);
  expect(status).toBe(422);
  expect(body.issue[0]).toMatchObject({ expression: ['Patient.gender'], diagnostics: expect.stringContaining('sex') });
});

test('a misspelt element in a model of the request is a warning, each time that it is sent', async () => {
  const model = { ...genderConceptMap('Sex', 'other'), grup: [] };
  const body = parameters({ map: gender, model, content: patient });
  await post().send(body).expect(200, result).expect('X-Smelter-Warnings', '1');
  const [warning] = named((await post('?explain=true').send(body)).body, 'warning');
  expect(named(warning, 'message')[0].valueString).toContain('"grup"');
  const checked = await server.http.post('/r4/$validate').send(parameters({ model, resource: patient }));
  expect(problemOf(checked)).toMatch(/^200 .*"grup"/);
});
