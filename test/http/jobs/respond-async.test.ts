import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, webhookReceiver, webhookSecret } from '../../jobs/loopback.js';
import { genderMap, genderRule, personMap, stuckInput, stuckRule, transformPath } from '../../jobs/maps.js';
import { describeDatabases } from '../../store/databases.js';
import { startTestServer, temporaryFolder, type TestServer } from '../test-server.js';

const start = (server: TestServer, body: object | string, path = transformPath) =>
  server.http.post(path).set('Prefer', 'respond-async').type('json').send(body);

const pathOf = (reply) => new URL(reply.headers['content-location']).pathname;

const finished = (server: TestServer, accepted, headers = {}) =>
  eventually(() => server.http.get(pathOf(accepted)).set(headers).expect(200));

const entryOf = async (server: TestServer, accepted) => (await finished(server, accepted)).body.entry[0];

const inline = (map: string, data: object | string) => ({
  resourceType: 'Parameters',
  parameter: [
    { name: 'map', valueString: map },
    { name: 'resource', valueString: typeof data === 'string' ? data : JSON.stringify(data) },
  ],
});
const inlinePath = '/fhir/StructureMap/$transform';

describe('one server', () => {
  let server: TestServer;
  beforeAll(async () => {
    server = await startTestServer({ workers: 1 });
    await server.store(personMap(`src.id as id check id != 'bad' -> tgt.id = id; ${genderRule} ${stuckRule}`));
    await server.store(genderMap('female'));
  });

  test('the result comes in a batch-response, with what the run dropped', async () => {
    const accepted = await start(server, { id: 'a', sex: 'X' }).expect(202);
    expect(accepted.headers['content-location']).toMatch(`${server.url}/jobs/`);
    const { body, headers } = await finished(server, accepted);
    expect(body).toMatchObject({ resourceType: 'Bundle', type: 'batch-response' });
    expect(body.entry[0].resource).toEqual({ resourceType: 'Patient', id: 'a' });
    expect(body.entry[0].response).toMatchObject({ status: '200 OK', outcome: { issue: [{ severity: 'warning' }] } });
    expect(headers['x-smelter-warnings']).toBe('1');
  });

  test("the first request's Accept sets the Bundle's format", async () => {
    const { text } = await finished(server, await start(server, { id: 'a' }).accept('application/fhir+xml'));
    expect(text).toContain(
      '<entry><resource><Patient xmlns="http://hl7.org/fhir"><id value="a"/></Patient></resource>',
    );
  });

  test('a message with a character that XML cannot hold does not keep the result from the client', async () => {
    const request = inline(personMap('src.note as note log(note) -> tgt.active = true;'), { note: 'a\u0001b' });
    const { text } = await finished(server, await start(server, request, `${inlinePath}?_format=xml`));
    expect(text).toMatch(/<active value="true"\/>.*a\ufffdb/);
  });

  test('output that is no resource comes in a Binary, with its digits', async () => {
    const map = 'map "urn:plain" = "Plain" group Plain(source src, target tgt) { src.n as n -> tgt.n = n; }';
    const { resource } = await entryOf(server, await start(server, inline(map, '{"n":1.50}'), inlinePath));
    expect(resource).toEqual({ resourceType: 'Binary', contentType: 'application/json', data: btoa('{"n":1.50}') });
  });

  test('NDJSON is a job as well', async () => {
    const { resource, response } = await entryOf(
      server,
      await start(server, '{"id":"a"}\n{').type('application/x-ndjson'),
    );
    expect(
      atob(resource.data)
        .split('\n')
        .map((line) => line && JSON.parse(line).id),
    ).toEqual(['a', 'line-2', '']);
    expect(response.outcome.issue[0].details.text).toContain('Of 2 lines, 1 failed');
  });

  test('a run that fails gives its status and outcome in the entry, and nothing of the data in the list', async () => {
    const entry = await entryOf(server, await start(server, { id: 'bad' }));
    expect(entry).toMatchObject({
      response: { status: '422 Unprocessable Entity', outcome: { issue: [{ severity: 'error' }] } },
    });
    const { body } = await server.http.get('/jobs?state=failed').expect(200);
    expect(body.jobs).toMatchObject([{ kind: 'transform', reason: 'The map or the data is at fault.' }]);
  });

  test('a request that cannot run is refused at once', async () => {
    await start(server, {}, `${transformPath}-unknown`).expect(422);
    await start(server, '{"id":').expect(400);
    await start(server, {}, `${transformPath}&_outputFormat=ndjson`).expect(400);
    await start(server, {}, `${transformPath}&webhook=${server.url}`).expect(422);
  });

  test('a repeat gets the first answer, and another body under its key gets 422', async () => {
    const send = (id: string) => start(server, { id }).set('Idempotency-Key', 'k');
    const [first, second] = await Promise.all([send('a'), send('a')]);
    expect([second.status, second.text]).toEqual([202, first.text]);
    await send('b').expect(422);
  });

  test('a cancel ends a running job, and its URL with it', async () => {
    const path = pathOf(await start(server, stuckInput));
    await eventually(() =>
      server.http.get(path).expect(202).expect('X-Progress', 'IN_PROGRESS').expect('Retry-After', '1'),
    );
    await server.http.delete(path).expect(202);
    await server.http.get(path).expect(404);
    await eventually(() => server.http.get('/metrics').expect(/smelter_workers_busy 0/));
  });
});

describeDatabases((fresh) => {
  test('a job runs its maps and concept maps as they were, whether stored, loaded or inline', async () => {
    const database = await fresh();
    const part = (family: string) => `map "http://example.org/part" = "Part"
      group Part(source src, target tgt) { src -> tgt.name as name, name.family = '${family}' "family"; }`;
    const main = personMap(`${genderRule} src then Part(src, tgt) "part";`, 'imports "http://example.org/part"');
    const file = join(temporaryFolder(), 'part.fml');
    writeFileSync(file, part('Old'));
    const before = await startTestServer({ ...database, load: [file], noJobs: true, maxQueuedJobs: 2 });
    await before.store(main);
    await before.store(genderMap('female'));
    const jobs = [await start(before, { sex: 'F' }), await start(before, inline(main, { sex: 'F' }), inlinePath)];
    await start(before, {}).expect(503).expect('Retry-After', '1');
    await before.http.get('/metrics').expect(/smelter_jobs\{kind="transform",state="RECEIVED"\} 2/);
    await before.store(genderMap('other'));
    await before.store(personMap());
    await before.close();

    writeFileSync(file, part('New'));
    const after = await startTestServer({ ...database, load: [file] });
    for (const job of jobs) {
      const { resource } = await entryOf(after, job);
      expect(resource).toEqual({ resourceType: 'Patient', name: [{ family: 'Old' }], gender: 'female' });
    }
    const { resource } = await entryOf(after, await start(after, inline(main, { sex: 'F' }), inlinePath));
    expect(resource).toEqual({ resourceType: 'Patient', name: [{ family: 'New' }], gender: 'other' });
    await after.close();
  });

  test('a client sees only its own jobs, and an operator lists and retries those of all', async () => {
    const receiver = await webhookReceiver({ refusals: [500] });
    const server = await startTestServer({
      ...(await fresh()),
      apiKey: ['a:key-a', 'b:key-b', 'ops:key-ops'],
      operator: ['ops'],
      webhookHost: [receiver.host],
      webhookSecret: [webhookSecret],
      jobAttempts: 1,
    });
    const as = (name: string) => ({ Authorization: `Bearer key-${name}` });
    const accepted = await start(server, inline(personMap(), { id: 'a' }), `${inlinePath}?webhook=${receiver.url}`).set(
      as('a'),
    );
    await finished(server, accepted, as('a'));
    const failed = await eventually(async () => {
      const { jobs } = (await server.http.get('/jobs?state=FAILED').set(as('ops'))).body;
      expect(jobs).toMatchObject([{ kind: 'webhook', client: 'a', reason: `${receiver.host} answered 500.` }]);
      return jobs[0];
    });
    for (const name of ['b', 'ops']) {
      await server.http.get(pathOf(accepted)).set(as(name)).expect(404);
      await server.http.delete(pathOf(accepted)).set(as(name)).expect(404);
    }
    await server.http.get('/jobs').set(as('b')).expect({ jobs: [] });
    await server.http.post(`/jobs/${failed.id}/retry`).set(as('b')).expect(404);
    await server.http.post(`/jobs/${failed.id}/retry`).set(as('ops')).expect(202);
    await eventually(() => expect(receiver.received).toMatchObject([{ data: { 'workflow-id': failed.for } }]));
    await server.close();
  });
});
