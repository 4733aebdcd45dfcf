import { registryOf } from '../../catalog/packages/fixtures.js';
import { describeDatabases } from '../../store/databases.js';
import { startTestServer, type TestServer } from '../test-server.js';
import { conceptMap, genderMap, idsIn, mapUrl, messagesIn } from './samples.js';

const entry = (method: string, url: string, resource?: object, conditions?: object) => ({
  request: { method, url, ...conditions },
  resource,
});
const create = (name: string, fields?: object) => entry('POST', 'ConceptMap', conceptMap(name, fields));
const update = (id: string, conditions?: object) =>
  entry('PUT', `ConceptMap/${id}`, conceptMap(id, { id }), conditions);
const asBinary = (fml: string) => ({
  resourceType: 'Binary',
  contentType: 'text/fhir-mapping',
  data: Buffer.from(fml).toString('base64'),
});
const statusesIn = (bundle: { entry: { response: { status: string } }[] }) =>
  bundle.entry.map(({ response }) => parseInt(response.status));

describeDatabases((fresh) => {
  let server: TestServer;
  beforeAll(async () => void (server = await startTestServer(await fresh())));

  const send = (type: string, entries: object[]) =>
    server.http.post('/r4').send({ resourceType: 'Bundle', type, entry: entries });
  const changes = async () => (await server.http.get('/r4/_history?_count=0')).body.total;

  test("a transaction runs in FHIR's order, and answers in the Bundle's", async () => {
    await server.store(conceptMap('old'));
    const entries = [
      entry('GET', 'ConceptMap?_id=old,new,put'),
      update('put'),
      create('new'),
      entry('DELETE', 'ConceptMap/old'),
    ];
    const { body } = await send('transaction', entries).expect(200);
    expect([body.type, statusesIn(body)]).toEqual(['transaction-response', [200, 201, 201, 200]]);
    expect(idsIn(body.entry[0].resource)).toEqual(['new', 'put']);
    expect(body.entry[2].response).toMatchObject({ location: 'ConceptMap/new/_history/1', etag: 'W/"1"' });
  });

  test.each([
    ['a version conflict', update('stale', { ifMatch: 'W/"9"' }), 412],
    ['a read of nothing', entry('GET', 'ConceptMap/absent'), 404],
    ['an unreadable resource', create('odd', { colour: 'red' }), 400],
    ['a second change of one resource', update('undone'), 400],
    ['a repeated URL', entry('PUT', 'ConceptMap/twin', conceptMap('undone', { id: 'twin' })), 409],
    ['an operation', entry('POST', 'StructureMap/$transform', { resourceType: 'Patient' }), 400],
    ['no request', {}, 400],
  ])('a transaction that ends in %s changes nothing', async (_, last, status) => {
    await server.store(conceptMap('stays'));
    const before = await changes();
    const { body } = await send('transaction', [entry('DELETE', 'ConceptMap/stays'), update('undone'), last]).expect(
      status,
    );
    expect(messagesIn(body)).toContain('Bundle.entry[2] failed, so nothing was changed.');
    expect(await changes()).toBe(before);
    await server.http.get('/r4/ConceptMap/stays').expect(200);
  });

  test('references to other entries and to searches are resolved', async () => {
    await server.store(conceptMap('searched', { name: 'Searched' }));
    const fullUrl = 'urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0';
    const pointing = (...references: string[]) =>
      references.map((reference) => ({ url: 'urn:e', valueReference: { reference } }));
    const from = create('from', { extension: pointing(fullUrl, 'ConceptMap?name=searched') });
    const { body } = await send('transaction', [from, { ...create('to'), fullUrl }]).expect(200);
    expect(body.entry[0].resource.extension).toEqual(pointing('ConceptMap/to', 'ConceptMap/searched'));
  });

  test('two new resources whose URLs end alike get different ids', async () => {
    const { body } = await send('transaction', [create('x/same'), create('y/same'), update('same')]).expect(200);
    expect([statusesIn(body), new Set(idsIn(body)).size]).toEqual([[201, 201, 201], 3]);
  });

  test('a create needs no URL', async () => {
    const { body } = await send('transaction', [{ request: { method: 'POST' }, resource: conceptMap('bare') }]);
    expect(body.entry[0].response.location).toBe('ConceptMap/bare/_history/1');
  });

  test('in a batch, each entry fails alone', async () => {
    const entries = [
      create('bad', { colour: 'red' }),
      create('good'),
      entry('GET', 'Patient/1'),
      entry('PATCH', 'ConceptMap/good'),
      entry('GET', 'ConceptMap/good'),
    ];
    const { body } = await send('batch', entries).expect(200);
    expect([body.type, statusesIn(body)]).toEqual(['batch-response', [400, 201, 404, 405, 200]]);
    expect(messagesIn(body.entry[0].response.outcome)).toContain('colour');
  });

  test('a batch uploads a map as text and runs it', async () => {
    const upload = entry('POST', 'StructureMap', asBinary(genderMap('batched', 'male')));
    const run = entry('POST', `StructureMap/$transform?source=${mapUrl('batched')}`, { resourceType: 'Patient' });
    const { body } = await send('batch', [upload, run]).expect(200);
    expect(body.entry[1]).toEqual({
      resource: { resourceType: 'Patient', gender: 'male' },
      response: { status: '200 OK' },
    });
  });

  test('takes XML, and leaves out resources on request', async () => {
    const xml = `<Bundle xmlns="http://hl7.org/fhir"><type value="transaction"/><entry>
      <resource><ConceptMap><url value="urn:xml"/><status value="draft"/></ConceptMap></resource>
      <request><method value="POST"/><url value="ConceptMap"/></request></entry></Bundle>`;
    const { text } = await server.http
      .post('/r4')
      .type('application/fhir+xml')
      .set('Prefer', 'return=minimal')
      .send(xml)
      .expect(200);
    expect(text).toContain('<entry><response><status value="201 Created"/>');
  });

  test('another kind of Bundle is refused', () => send('collection', []).expect(400));
});

test('a read-only server refuses the writes of a batch, and answers its reads', async () => {
  const { http } = await startTestServer({ readOnly: true });
  const entries = [create('refused'), entry('GET', 'ConceptMap?_count=0')];
  const { body } = await http.post('/r4').send({ resourceType: 'Bundle', type: 'batch', entry: entries });
  expect(statusesIn(body)).toEqual([405, 200]);
});

test('the replies of a Bundle stay within the output size limit', async () => {
  const { http } = await startTestServer({ maxOutputSize: '1MB' });
  const entries = Array(50).fill(entry('GET', 'StructureDefinition/Patient'));
  const { body } = await http
    .post('/r4')
    .send({ resourceType: 'Bundle', type: 'transaction', entry: entries })
    .expect(422);
  expect(messagesIn(body)).toContain('--max-output-size');
});

test('a transaction installs the package that an ImplementationGuide names, or nothing', async () => {
  const registry = await registryOf({ 'example.maps#1.0.0': {} });
  const { http } = await startTestServer({ offline: false, registry: registry.url });
  const guide = { resourceType: 'ImplementationGuide', packageId: 'example.maps', version: '1.0.0' };
  const send = (last: object) =>
    http.post('/r4').send({
      resourceType: 'Bundle',
      type: 'transaction',
      entry: [entry('POST', 'ImplementationGuide', guide), last],
    });
  const found = async () => (await http.get('/r4/ConceptMap?url=http://example.org/example.maps')).body.total;

  await send(entry('GET', 'ConceptMap/absent')).expect(404);
  expect(await found()).toBe(0);
  const { body } = await send(create('beside')).expect(200);
  expect(statusesIn(body)).toEqual([201, 201]);
  expect(body.entry[0].response.location).toBe('ImplementationGuide/example.maps-1.0.0');
  expect(await found()).toBe(1);
});
