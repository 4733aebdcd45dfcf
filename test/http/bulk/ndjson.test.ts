import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { genderMap, genderRule, personMap, stuckInput, stuckRule, transformPath } from '../../jobs/maps.js';
import { startTestServer, type TestServer } from '../test-server.js';

const map = personMap(
  `src.id as id -> tgt.id = id; src.name as n -> tgt.name as name, name.text = n; ${genderRule} ${stuckRule}`,
);

async function serve(options = {}) {
  const server = await startTestServer(options);
  await server.store(map);
  await server.store(genderMap('female'));
  return server;
}

let server: TestServer;
beforeAll(async () => (server = await serve({ maxBodySize: '100KB' })));

const parse = (lines: string) =>
  lines
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

/** A request whose reply is read only when the test asks for it. */
function open({ url }: TestServer, headers = {}, path = transformPath) {
  const request = httpRequest(url + path, {
    method: 'POST',
    agent: false,
    headers: { 'content-type': 'application/fhir+ndjson', ...headers },
  });
  return { request, reply: once(request, 'response').then(([response]) => response) };
}

async function post(to: TestServer, body: string | Buffer, headers = {}, path = transformPath) {
  const { request, reply } = open(to, headers, path);
  await once(request.end(body), 'finish');
  const response = await reply;
  return { response, results: parse(await text(response)) };
}

test('a bad line gives an outcome with its number, and the others go on', async () => {
  const long = JSON.stringify({ name: 'x'.repeat(200_000) });
  const { response, results } = await post(
    server,
    `\uFEFF{"id":"a"}\r\n\r\n{"id":\r\n${long}\n  \n{"id":"b","sex":"X"}`,
  );
  expect(results.map(({ id }) => id)).toEqual(['a', 'line-3', 'line-4', 'b']);
  expect(results[1].issue[0].diagnostics).toMatch(/^request:3:\d+ error: Line 3: /);
  expect(results[2].issue[0].details.text).toContain('--max-body-size');
  expect(response.headers).toMatchObject({
    'content-type': 'application/fhir+ndjson; charset=utf-8',
    'x-smelter-lines': '4',
    'x-smelter-failed': '2',
    'x-smelter-warnings': '1',
  });
});

test('explain gives each line its warnings', async () => {
  const { results } = await post(server, '{"sex":"X"}', {}, `${transformPath}&explain=true`);
  expect(results[0].parameter.map(({ name }) => name)).toContain('warning');
});

test('a declared charset holds for each line, and undeclared bytes are not guessed', async () => {
  const body = Buffer.from('{"name":"Zoë"}', 'latin1');
  const declared = await post(server, gzipSync(body), {
    'content-type': 'application/x-ndjson; charset=iso-8859-1',
    'content-encoding': 'gzip',
  });
  expect(declared.results[0].name).toEqual([{ text: 'Zoë' }]);
  expect((await post(server, body)).results[0].resourceType).toBe('OperationOutcome');
});

test('a map that cannot run is refused before any line', async () => {
  const { response, results } = await post(server, '{}\n{}', {}, `${transformPath}-unknown`);
  expect([response.statusCode, results.length]).toEqual([422, 1]);
});

test('each result leaves before the next line comes, all by the map as it was at the start', async () => {
  const { request, reply } = open(server, { 'accept-encoding': 'gzip' });
  request.write('{"sex":"F"}\n');
  const response = await reply;
  const lines = createInterface(response)[Symbol.asyncIterator]();
  expect(JSON.parse((await lines.next()).value).gender).toBe('female');
  await server.store(genderMap('other'));
  request.end('{"sex":"F"}\n{"sex":"X"}');
  expect(JSON.parse((await lines.next()).value).gender).toBe('female');
  while (!(await lines.next()).done);
  expect(response.trailers).toEqual({ 'x-smelter-lines': '3', 'x-smelter-failed': '0', 'x-smelter-warnings': '1' });
});

test('a client that sends all before it reads gets all, in order', async () => {
  const ids = Array.from({ length: 4000 }, (_, index) => String(index));
  const name = 'x'.repeat(10_000);
  const { results } = await post(server, ids.map((id) => JSON.stringify({ id, name })).join('\n'));
  expect(results.map(({ id }) => id)).toEqual(ids);
  expect(results.every((patient) => patient.name[0].text === name)).toBe(true);
});

test('a body that breaks in the middle does not end like a whole one', async () => {
  const { request, reply } = open(server, { 'content-encoding': 'gzip' });
  request.on('error', () => undefined).write(gzipSync('{"id":"a"}\n'));
  const response = await reply;
  let received = '';
  response.on('data', (chunk) => (received += chunk));
  request.end(gzipSync('{"id":"b"}\n').subarray(0, 12));
  await once(response, 'error');
  expect(parse(received).at(-1).issue[0].details.text).toContain('Stopped after 1 results');
});

test('a line that never ends costs only itself', async () => {
  const { results } = await post(
    await serve({ maxRunTime: '1s' }),
    `{"id":"a"}\n${JSON.stringify(stuckInput)}\n{"id":"b"}`,
  );
  expect(results.map(({ id }) => id)).toEqual(['a', 'line-2', 'b']);
});
