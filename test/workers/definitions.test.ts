import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serve } from '../catalog/fixtures.js';
import { genderConceptMap, mapUrl, patient, patientMap, problemOf } from '../http/requests.js';
import { spawnTestServer, temporaryFolder } from '../http/test-server.js';
import { objectSource, resolveSettings } from '../../server/settings/resolve.js';
import { runtimeSettings } from '../../server/settings/settings.js';
import { createPool } from '../../server/workers/pool.js';
import { openRuntime } from '../../server/workers/runtime.js';

const main = patientMap(
  'Main',
  `src.gender as g -> tgt.gender = translate(g, 'http://example.org/ConceptMap/Sex', 'code');
  src then Part(src, tgt) "part";`,
  { head: `imports "${mapUrl('Part')}"` },
);
const part = (id: string) => patientMap('Part', `src -> tgt.id = '${id}' "id";`);
const run = ({ http }, source: string) => http.post('/fhir/$transform').query({ source }).send(patient);

test('every thread sees an edit on its very next task, and so does a restarted server', async () => {
  const data = temporaryFolder();
  const server = await spawnTestServer(['--data', data]);
  const settings = resolveSettings(runtimeSettings, [objectSource({ data, workers: 1, logLevel: 'silent' }, 'a test')]);
  const runtime = await openRuntime(settings);
  // A client cannot choose its thread, so each of two pools has one.
  const pools = [runtime.pool, createPool(settings, runtime.definitions)];
  const request = { query: '', id: 'Main', pretty: false, mayInline: false, validate: false };
  const expectEverywhere = async (id: string, gender: string) => {
    const input = { ...request, body: { data: JSON.stringify(patient) } };
    const results = await Promise.all(pools.map((pool) => pool.run('transform', input, { release: '4.0' })));
    const seen = [(await run(server, mapUrl('Main'))).text, ...results.map(({ body }) => Buffer.from(body).toString())];
    expect(seen).toEqual(Array(3).fill(JSON.stringify({ resourceType: 'Patient', id, gender })));
  };
  try {
    for (const definition of [main, part('one'), genderConceptMap('Sex', 'other')]) await server.store(definition);
    await expectEverywhere('one', 'other');
    await server.store(genderConceptMap('Sex', 'unknown'));
    await expectEverywhere('one', 'unknown');
    await server.store(part('two'));
    await expectEverywhere('two', 'unknown');
    await server.store(main.replace(/translate\(.*\)/, 'g'));
    await expectEverywhere('two', 'female');
  } finally {
    await Promise.all([pools[1].close(), runtime.close()]);
  }
  await server.stop();
  const restarted = await spawnTestServer(['--data', data]);
  expect((await run(restarted, mapUrl('Main'))).body).toEqual({ resourceType: 'Patient', id: 'two', gender: 'female' });
  await restarted.http.delete('/fhir/StructureMap/Part');
  expect(problemOf(await run(restarted, mapUrl('Main')))).toMatch(/^422 .*Part/);
});

test('a map and what it needs are fetched once, and only from an allowed host', async () => {
  const other = await serve((_, response) => response.end(part('far')));
  const allowed = await serve(({ url }, response) => {
    const files = { Main: main, Part: part('near'), Sex: JSON.stringify(genderConceptMap('Sex', 'other')) };
    const file = files[url.split('/').at(-1)];
    if (file) response.end(file.replaceAll('http://example.org', allowed.url));
    else response.writeHead(302, { location: `${other.url}/Part` }).end();
  });
  const server = await spawnTestServer(['--fetch-host', allowed.host], { SMELTER_OFFLINE: 'false' });
  const result = { resourceType: 'Patient', id: 'near', gender: 'other' };
  expect((await run(server, `${allowed.url}/StructureMap/Main`)).body).toEqual(result);
  expect((await run(server, `${allowed.url}/StructureMap/Main`)).body).toEqual(result);
  expect(allowed.requests.toSorted()).toEqual(['/ConceptMap/Sex', '/StructureMap/Main', '/StructureMap/Part']);
  expect(problemOf(await run(server, `${other.url}/Part`))).toMatch(/^422 There is no StructureMap/);
  expect(problemOf(await run(server, `${allowed.url}/Moved`))).toMatch(/^422 .*redirected .* not an allowed host/);
  expect(other.requests).toEqual([]);
});

test('a client is told the name of a loaded file, and not its folder', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'strict.fml'), patientMap('Strict', 'src.id as id check (false) -> tgt.id = id;'));
  const server = await spawnTestServer(['--load', folder]);
  const replies = [await run(server, mapUrl('Strict')), await server.http.delete('/fhir/StructureMap/Strict')];
  for (const { text } of replies) {
    expect(text).toContain('strict.fml');
    expect(text).not.toContain(folder);
  }
});
