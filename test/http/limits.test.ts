import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { archiveOfPackage } from '../catalog/packages/fixtures.js';
import { eventually, listen } from '../jobs/loopback.js';
import { endlessRequest, logicalModel, metricOf, parameters, patient, patientMap, problemOf } from './requests.js';
import { spawnTestServer, temporaryFolder } from './test-server.js';

const memoryCap = 1.5 * 2 ** 30;
const byId = '/fhir/StructureMap/Id/$transform';

/** On Linux the system holds the server to the cap. Elsewhere there is only the reading after each input. */
async function cappedServer(flags: string) {
  const server = await spawnTestServer(flags.split(/\s+/));
  spawnSync('prlimit', [`--pid=${server.pid}`, `--data=${memoryCap}`]);
  await server.store(patientMap('Id', 'src.id -> tgt.id;'));
  return server;
}

/** Gives the result of some work, during and after which ordinary transforms must be answered. */
async function amongOthers<T>(server, work: PromiseLike<T>): Promise<T> {
  let isOver = false;
  const others = async () => {
    for (let count = 0, isLast = false; !isLast; count++) {
      isLast = isOver;
      const sent = { resourceType: 'Patient', id: `other-${count}` };
      expect((await server.http.post(byId).send(sent)).body).toEqual(sent);
      if (!isOver) await sleep(25);
    }
  };
  const [result] = await Promise.all([Promise.resolve(work).finally(() => (isOver = true)), others()]);
  expect(await metricOf(server, 'process_resident_memory_bytes')).toBeLessThan(memoryCap);
  return result;
}

const crowd = { ...patient, name: Array.from({ length: 2000 }, (_, at) => ({ family: `Name${at}` })) };
const running = (rules: string, content: unknown = crowd) => parameters({ map: patientMap('Hostile', rules), content });
const doubled = (times: number) => `'ab'${'.select($this + $this)'.repeat(times)}`;

/** A POST whose body is still being sent. */
function openUpload({ url }, bytes: number) {
  const upload = request(url + byId, { method: 'POST', agent: false });
  upload.on('error', () => undefined).write(' '.repeat(bytes));
  const reply = new Promise<string>((resolve) =>
    upload.on('response', async (got) => resolve(problemOf({ status: got.statusCode, text: await text(got) }))),
  );
  return { upload, reply };
}

describe('sizes', () => {
  const folder = temporaryFolder();
  let server;
  beforeAll(async () => {
    server = await cappedServer(`--workers 1 --max-body-size 1MB --max-buffered-size 1MB --max-map-size 100KB
      --max-output-size 1MB --max-output-items 100000 --max-worker-memory 64MB --max-package-size 1MB
      --max-run-time 5m`);
  });
  const send = (path: string, body, headers = {}) =>
    amongOthers(server, server.http.post(path).set(headers).send(body));

  test.each([
    [413, byId],
    [404, '/nowhere/at/all'],
  ])('a client that sends all before it reads, on a connection for one request, gets its %i', async (status, path) => {
    const body = Buffer.alloc(50 * 2 ** 20, ' ');
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
    socket.write(
      `POST ${path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: ${body.length}\r\n\r\n`,
    );
    if (!socket.write(body)) await once(socket, 'drain');
    expect(await text(socket)).toMatch(new RegExp(`^HTTP/1.1 ${status} [^]*"OperationOutcome"`));
  });

  const raw = { 'Content-Type': 'application/octet-stream' };
  const nestedJson = `{"resourceType":"Patient",${'"extension":[{'.repeat(20_000)}${'}]'.repeat(20_000)}}`;
  const nestedXml = `<Patient xmlns="http://hl7.org/fhir">${'<extension>'.repeat(20_000)}${'</extension>'.repeat(20_000)}</Patient>`;
  const longMap = patientMap('Long', 'src.id -> tgt.id;\n'.repeat(10_000));
  const [transform, install] = ['/fhir/$transform', '/fhir/$install-npm-package'];

  test.each([
    ['a large body', byId, ' '.repeat(2 ** 21), /^413 .*--max-body-size/],
    ['deep JSON', byId, nestedJson, /^422 .*nesting depth limit/],
    ['deep XML', byId, nestedXml, /^422 .*nesting depth limit/],
    ['a deep upload', '/fhir/ValueSet', nestedJson, /^422 .*nesting depth limit/],
    ['a large upload of a map', '/fhir/StructureMap', longMap, /^413 .*--max-map-size/],
    ['a large map in a request', transform, parameters({ map: longMap, content: patient }), /^413 .*--max-map-size/],
    ['a deep map', transform, running(`src -> tgt.id = ${'('.repeat(20_000)}`), /^400 .*nested more than/],
    ['endless recursion', transform, running('src then Hostile(src, tgt) "again";'), /^422 .*group recursion/],
    [
      'a cross product',
      transform,
      running('src.name as a, src.name as b, src.name as c -> tgt.name = a "all";'),
      /^422 .*output size of 100000 elements/,
    ],
    [
      'a large result',
      transform,
      running(`src.name -> tgt.name as name, name.text = (${doubled(10)}) "long";`),
      /^422 .*output size limit/,
    ],
    [
      'a cross product in an expression',
      transform,
      running('src where name.select(%resource.name).select(%resource.name).exists() -> tgt.active = true "all";'),
      /^422 .*(--max-worker-memory|limit of 50000000 items)/,
    ],
    [
      'a hoard of values',
      transform,
      running(
        `src where name.select(%resource.name.select(${doubled(7)}.upper())).exists() -> tgt.active = true "all";`,
      ),
      /^422 .*--max-worker-memory/,
    ],
    ['a text that doubles', transform, running(`src -> tgt.id = (${doubled(40)}) "long";`), /^422 .*grew too long/],
    [
      'a text with too many pieces',
      transform,
      running(`src -> tgt.id = (${doubled(27)}.split('a').first()) "long";`),
      /^422 .*limit of 50000000 characters/,
    ],
  ])('%s costs one request', async (_, path, body, problem) => {
    expect(problemOf(await send(path, body))).toMatch(problem);
  });

  test('a body is measured as it arrives, and after decompression', async () => {
    expect(await amongOthers(server, openUpload(server, 2 ** 21).reply)).toMatch(/^413 .*--max-body-size/);
    const member = gzipSync(Buffer.alloc(2 ** 22, ' '));
    const bomb = Buffer.concat(Array(Math.floor(2 ** 20 / member.length)).fill(member));
    expect(problemOf(await send(byId, bomb, { ...raw, 'Content-Encoding': 'gzip' }))).toMatch(/^413 .*--max-body-size/);
    expect(problemOf(await send(byId, member.subarray(0, 40), { ...raw, 'Content-Encoding': 'gzip' }))).toMatch(
      /^400 /,
    );
  });

  test('open bodies share a budget, which a closed one gives back', async () => {
    const uploads = [openUpload(server, 700_000), openUpload(server, 700_000)];
    const first = await amongOthers(server, Promise.race(uploads.map(({ reply }) => reply)));
    expect(first).toMatch(/^503 .*--max-buffered-size/);
    for (const { upload } of uploads) upload.destroy();
    await eventually(() => server.http.post(byId).send(JSON.stringify(patient).padEnd(700_000)).expect(200));
  });

  test('a package cannot be too large, or leave its folder', async () => {
    const escaped = join(folder, 'escaped');
    const problemWith = async (entry) => problemOf(await send(install, archiveOfPackage('p#1.0.0', {}, entry), raw));
    expect(await problemWith({ path: 'package/a', content: ' '.repeat(2 ** 21) })).toMatch(/^413 .*--max-package-size/);
    expect(await problemWith({ path: escaped })).toMatch(/^400 .*leaves its folder/);
    expect(await problemWith({ path: 'package/../../escaped' })).toMatch(/^400 .*leaves its folder/);
    expect(await problemWith({ path: 'package/a', type: 'SymbolicLink', linkpath: folder })).toMatch(/^400 .*link/);
    expect(existsSync(escaped)).toBe(false);
  });

  test('no entity of a DTD is expanded, read or fetched', async () => {
    const file = join(folder, 'private.txt');
    writeFileSync(file, 'private text');
    const fetched = jest.fn((_, __, response) => response.end());
    const { url } = await listen(fetched);
    const tenfold = (_, at: number) => `<!ENTITY e${at + 1} "${`&e${at};`.repeat(10)}">`;
    for (const doctype of [
      `[<!ENTITY e0 "ha">${Array.from({ length: 9 }, tenfold).join('')}]`,
      `[<!ENTITY e9 SYSTEM "file://${file}">]`,
      `SYSTEM "${url}/a.dtd" [<!ENTITY % p SYSTEM "${url}/b"> %p;]`,
    ]) {
      const reply = await send(byId, `<!DOCTYPE Patient ${doctype}><Patient><id value="&e9;"/></Patient>`);
      expect(problemOf(reply)).toMatch(/^400 .*entit/i);
      expect(reply.text).not.toContain('private text');
    }
    expect(fetched).not.toHaveBeenCalled();
  });

  test('narrative from CDA holds no script and no javascript: link', async () => {
    const model = logicalModel('Note', 'text');
    Object.assign(model.differential.element[1], { type: [{ code: 'xhtml' }], representation: ['cdaText'] });
    const map = `map "urn:note" = "note" uses "${model.url}" alias Note as source
      group note(source src : Note, target tgt : Patient) { src.text as t -> tgt.text as text, text.div = t; }`;
    const resource = `<Note><text><script>run()</script><linkHtml href=" Java&#9;Script:run()" onclick="run()">Hb</linkHtml></text></Note>`;
    const { body } = await send(`${transform}?_format=json`, parameters({ map, model, resource }));
    expect(body.text.div).toBe('<div xmlns="http://www.w3.org/1999/xhtml"><a>Hb</a></div>');
  });

  test('__proto__ is an ordinary key', async () => {
    const map = 'map "urn:copy" = "copy" group copy(source src, target tgt) { src.data -> tgt.data; }';
    const resource = '{"data":{"__proto__":{"id":"polluted"},"constructor":{"prototype":1}}}';
    expect((await send(transform, parameters({ map, resource }))).text).toBe(resource);
    expect((await send(byId, { resourceType: 'Patient' })).text).toBe('{"resourceType":"Patient"}');
  });

  test.each([
    ['NOT HTTP\r\n\r\n', 400],
    [`GET /${'a'.repeat(20_000)} HTTP/1.1\r\n\r\n`, 431],
    ['GET /fhir/StructureMap/%E0 HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n', 400],
  ])('a malformed request gets an OperationOutcome (%#)', async (sent, status) => {
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
    socket.write(sent);
    const [reply] = await amongOthers(server, once(socket, 'data'));
    socket.destroy();
    expect(String(reply)).toMatch(new RegExp(`^HTTP/1.1 ${status} [^]*OperationOutcome`));
  });
});

test('a catastrophic regular expression, an idle cross product and a stalled upload end at their time limits', async () => {
  const server = await cappedServer('--workers 2 --max-run-time 2s --max-upload-time 2s');
  const idle = running(
    'src.name as a, src.name as b, src.name as c, src.name as d where false -> tgt.name = a "none";',
  );
  const runs = [endlessRequest, idle].map((body) => server.http.post('/fhir/$transform').send(body).then(problemOf));
  expect(await amongOthers(server, Promise.all([...runs, openUpload(server, 1).reply]))).toEqual([
    expect.stringMatching(/^422 .*run time.* 2 s/),
    expect.stringMatching(/^422 .*run time.* 2 s/),
    expect.stringMatching(/^408 .*--max-upload-time/),
  ]);
});

test('a full queue answers 503, and a client that hangs up frees its thread for those that wait', async () => {
  const server = await cappedServer('--workers 1 --spare-workers 0 --max-queue 1 --max-run-time 1h');
  const reaches = (name: string) => eventually(async () => expect(await metricOf(server, name)).toBe(1));
  const endless = request(`${server.url}/fhir/$transform`, { method: 'POST' }).on('error', () => undefined);
  endless.end(JSON.stringify(endlessRequest));
  await reaches('smelter_workers_busy');
  const waiting = server.http
    .post(byId)
    .send(patient)
    .then(({ status }) => status);
  await reaches('smelter_queue_depth');
  const refused = await server.http.post(byId).send(patient);
  expect([problemOf(refused), refused.headers['retry-after']]).toEqual([
    expect.stringMatching(/^503 .*--max-queue/),
    '1',
  ]);
  endless.destroy();
  expect(await waiting).toBe(200);
  await reaches('smelter_requests_total{method="POST",route="/$transform",status="499"}');
});
