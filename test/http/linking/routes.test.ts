import { eventually, listen, webhookReceiver, webhookSecret } from '../../jobs/loopback.js';
import { personMap, transformPath } from '../../jobs/maps.js';
import { patientServer } from '../../linking/patient-server.js';
import { describeDatabases } from '../../store/databases.js';
import { startTestServer, type TestServer } from '../test-server.js';

const dob = '1974-12-25';
const as = (customer: string) => ({ 'customer-token': `key-${customer}` });

function customerOf(server: () => TestServer) {
  const post = (patient: object, more = {}) =>
    server()
      .http.post('/link')
      .set(as('a'))
      .send({ patient, ...more });
  const get = (path: string, customer = 'a') => server().http.get(path).set(as(customer));
  const reaches = (accepted, expected: object) =>
    eventually(async () => {
      const { body } = await get(`/link/status/${accepted.body['workflow-id']}`);
      expect(body).toMatchObject(expected);
      return body;
    });
  const link = async (patient: object, status = 'COMPLETED') => reaches(await post(patient).expect(202), { status });
  return { post, get, reaches, link };
}

describeDatabases((fresh) => {
  let server: TestServer;
  let upstream: Awaited<ReturnType<typeof patientServer>>;
  let receiver: Awaited<ReturnType<typeof webhookReceiver>>;
  const { post, get, reaches, link } = customerOf(() => server);
  beforeAll(async () => {
    [upstream, receiver] = [await patientServer(), await webhookReceiver()];
    server = await startTestServer({
      ...(await fresh()),
      ...upstream.options,
      apiKey: ['a:key-a', 'b:key-b'],
      webhookHost: [receiver.host],
      webhookSecret: [webhookSecret],
      jobBackoff: '50ms',
      workers: 1,
    });
  });
  afterAll(() => server.close());

  test('one match is linked, told by webhook, and seen by that customer only', async () => {
    const internal = await upstream.add('Peter', 'Chalmers', dob);
    await upstream.add('Peter', 'Chalmerson', dob);
    const contact = { address: '1 High St', phone: '555 0100', email: 'peter@example.org' };
    const patient = {
      id: 'p1',
      full_name: 'Peter Chalmers',
      dob: `${dob}T23:30:00-05:00`,
      contact,
      insurance: { plan: 'x' },
    };
    const accepted = await post(patient, { webhook: receiver.url }).expect(202);
    const outcome = { outcome: 'LINKED', 'patient-id': 'p1', 'internal-patient-id': internal };
    await reaches(accepted, { status: 'COMPLETED', ...outcome });
    expect(receiver.received).toMatchObject([{ type: 'link.completed', data: { status: 'LINKED', ...outcome } }]);
    expect((await get('/patient/p1').expect(200)).body).toMatchObject({ resourceType: 'Patient', id: internal });
    for (const path of ['/patient/p1', '/link/p1', `/link/status/${accepted.body['workflow-id']}`])
      await get(path, 'b').expect(404);
    await server.http.delete('/link/p1').set(as('b')).expect(404);
  });

  test('with no match, or several, nothing is linked', async () => {
    expect(await link({ id: 'p2', full_name: 'No Body', dob })).toMatchObject({ outcome: 'NO_RESULTS' });
    const twins = [await upstream.add('Ann', 'Lee', dob), await upstream.add('Ann Marie', 'Lee', dob)];
    const { outcome, candidates } = await link({ id: 'p2', full_name: 'Ann Lee', dob });
    expect([outcome, candidates.map(({ id }) => id)]).toEqual(['AMBIGUOUS', twins]);
    await get('/patient/p2').expect(404);
  });

  test('a linked patient is refused until it is unlinked, and the history stays', async () => {
    const [first, second] = [await upstream.add('Jo Ann', 'van Dyke', dob), await upstream.add('Zoë', "O'Neil", dob)];
    const send = () => post({ id: 'p/3', full_name: 'van Dyke, Jo Ann', dob }).set('idempotency-key', 'k');
    const accepted = await send();
    await reaches(accepted, { outcome: 'LINKED' });
    await send().expect(202, accepted.body);
    await post({ id: 'p/3', full_name: "Zoë O'Neil", dob }).set('idempotency-key', 'k').expect(422);
    await post({ id: 'p/3', full_name: "Zoë O'Neil", dob }).expect(409, new RegExp(first));

    await server.http
      .delete('/link/p%2F3')
      .set(as('a'))
      .expect(200, /DE-LINKED/);
    await get('/patient/p%2F3').expect(404);
    await link({ id: 'p/3', full_name: "  Zoë  O'Neil ", dob });
    const { history } = (await get('/link/p%2F3')).body;
    expect(history.map((one) => [one.status, one['internal-patient-id']])).toEqual([
      ['LINKED', first],
      ['DE-LINKED', first],
      ['LINKED', second],
    ]);
  });

  test('a workflow outlasts an upstream that is down', async () => {
    const internal = await upstream.add('Bo', 'Kim', dob);
    upstream.down = true;
    const accepted = await post({ id: 'p4', full_name: 'Bo Kim', dob }).expect(202);
    await reaches(accepted, { status: 'RECEIVED', reason: expect.stringContaining(upstream.host) });
    await post({ id: 'p4', full_name: 'Bo Kim', dob }).expect(409);
    upstream.down = false;
    await reaches(accepted, { status: 'COMPLETED', 'internal-patient-id': internal });
  });

  test("a map translates by its caller's links, at once, in bulk and as a job", async () => {
    const internal = await upstream.add('Al', 'Ng', dob);
    await link({ id: 'p5', full_name: 'Al Ng', dob });
    const map = personMap("src.id as id -> tgt.id = translate(id, 'urn:smelter:ConceptMap:patient-links', 'code');");
    await server.http.post('/fhir/StructureMap').set(as('a')).type('text/fhir-mapping').send(map).expect(201);
    const transform = (customer: string) =>
      server.http.post(transformPath).set(as(customer)).type('json').send('{"id":"p5"}');
    await transform('a').expect({ resourceType: 'Patient', id: internal });
    await transform('b').expect({ resourceType: 'Patient' }).expect('X-Smelter-Warnings', '1');
    await transform('a')
      .type('application/x-ndjson')
      .parse((reply, done) => reply.on('data', (line) => done(null, JSON.parse(line))))
      .expect({ resourceType: 'Patient', id: internal });
    const { headers } = await transform('a').set('Prefer', 'respond-async');
    await eventually(() => get(new URL(headers['content-location']).pathname).expect(200, new RegExp(internal)));
    await server.http.delete('/patient/p5').set(as('a')).expect(200);
    await transform('a').expect({ resourceType: 'Patient' });
  });

  test('a request is refused with all that is wrong with it', async () => {
    const { body } = await post({ id: '', full_name: 'Al Ng', dob: '1974-02-30' }).expect(400);
    expect(body.issue.map(({ expression }) => expression[0])).toEqual(['patient.id', 'patient.dob']);
    await post({ id: 'p6', full_name: 'Al Ng', dob }, { webhook: upstream.url }).expect(422);
  });
});

describe('with a map of the operator and a patient index that answers later', () => {
  let server: TestServer;
  const { post, reaches, link } = customerOf(() => server);
  const asked: unknown[] = [];
  let ready = false;
  beforeAll(async () => {
    const extension = [{ url: 'http://hl7.org/fhir/StructureDefinition/match-grade', valueCode: 'certain' }];
    const found = {
      resourceType: 'Bundle',
      type: 'searchset',
      entry: [{ resource: { resourceType: 'Patient', id: 'i1' }, search: { extension } }],
    };
    const index = await listen(({ url }, body, response) => {
      if (url === '/Patient/$match') asked.push(JSON.parse(body).parameter[0].resource);
      if (!ready) return response.writeHead(202, { 'content-location': '/later', 'retry-after': '0' }).end();
      response.end(JSON.stringify({ resourceType: 'Bundle', type: 'batch-response', entry: [{ resource: found }] }));
    });
    const linkMap = 'http://example.org/StructureMap/person';
    server = await startTestServer({ linkServer: index.url, linkBy: 'match', linkMap, jobAttempts: 1, workers: 1 });
    await server.store(
      personMap("src.mrn as mrn check mrn != 'bad' -> tgt.identifier as id, id.system = 'urn:mrn', id.value = mrn;"),
    );
  });

  test('the workflow waits in REQUESTED, which costs no try', async () => {
    const accepted = await post({ id: 7, mrn: '42' }).expect(202);
    await reaches(accepted, { status: 'REQUESTED' });
    ready = true;
    await reaches(accepted, { status: 'COMPLETED', 'patient-id': '7', 'internal-patient-id': 'i1' });
    expect(asked).toEqual([{ resourceType: 'Patient', identifier: [{ system: 'urn:mrn', value: '42' }] }]);
  });

  test('a record that the map refuses fails with its issues, and cannot be retried over a later request', async () => {
    const failed = await link({ id: 8, mrn: 'bad' }, 'FAILED');
    expect(failed.issues.issue[0].diagnostics).toContain('group Person');
    ready = true;
    await link({ id: 8, mrn: '43' });
    await server.http.post(`/jobs/${failed['workflow-id']}/retry`).expect(409);
  });
});
