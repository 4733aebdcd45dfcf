import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { endlessRequest, mapUrl, metricOf, parameters, patient, patientMap } from '../http/requests.js';
import { spawnTestServer, temporaryFolder } from '../http/test-server.js';
import { eventually } from '../jobs/loopback.js';

test('SIGTERM lets a running request finish, takes no new one, and exits with 0', async () => {
  const server = await spawnTestServer();
  const open = request(`${server.baseUrl}/$transform`, { method: 'POST', headers: { Expect: '100-continue' } });
  await once(open, 'continue');
  const exited = server.stop();
  await eventually(() => expect(server.http.get('/health')).rejects.toThrow('ECONNREFUSED'));
  open.end(JSON.stringify(parameters({ map: patientMap('Id', 'src.id -> tgt.id;'), content: patient })));
  const [reply] = await once(open, 'response');
  expect(await json(reply)).toEqual({ resourceType: 'Patient', id: 'p1' });
  expect(await exited).toBe(0);
});

test('a request that outlasts --max-stop-time is cut off', async () => {
  const server = await spawnTestServer(['--max-stop-time', '100ms', '--max-run-time', '1h']);
  const cutOff = expect(server.http.post('/fhir/$transform').send(endlessRequest)).rejects.toThrow('hang up');
  await eventually(async () => expect(await metricOf(server, 'smelter_workers_busy')).toBe(1));
  expect(await server.stop()).toBe(0);
  await cutOff;
});

test('a flag wins over a variable, and that over the config file', async () => {
  const config = join(temporaryFolder(), 'smelter.yaml');
  writeFileSync(config, 'basePath: /file\nfhir-version: 5.0\nport: 1\n');
  const { url, http } = await spawnTestServer(['--config', config], { SMELTER_BASE_PATH: '/', SMELTER_PORT: '2' });
  expect(Number(new URL(url).port)).toBeGreaterThan(2);
  expect((await http.get('/$versions')).body.parameter[0].valueCode).toBe('5.0');
  await http.get('/r4//metadata').expect(200);
  await expect(spawnTestServer(['--port', new URL(url).port])).rejects.toThrow(
    /code 2: .*another program has that port/,
  );
});

test('writes and transforms are audited and counted, and no line holds data or a secret', async () => {
  const server = await spawnTestServer(['--api-key', 'lab:s3cret', '--log-level', 'debug']);
  const credential = { Authorization: 'Bearer s3cret' };
  const post = (path: string) => server.http.post(`/fhir${path}`).set(credential);
  const rule = `src.name as n check (n.family != 'Refused' and n.family.toInteger().empty()) log (n.family) -> tgt.name = n;`;
  const map = `/// version = '2.1'\n${patientMap('Names', rule)}`;
  const named = (family: string) => ({ resourceType: 'Patient', name: [{ family, given: ['Marit'] }], Marit: 1 });
  await post('/StructureMap').type('text/fhir-mapping').send(map).expect(201);
  const path = '/StructureMap/Names/$transform';
  await post(path).set('X-Request-Id', 'from-client').send(named('Okonjo')).expect('X-Request-Id', 'from-client');
  const failed = await post(path).send(named('Refused')).expect(422);
  await post(path).send('{"Marit": ').expect(400);
  await post('/$transform')
    .send(parameters({ map, content: named('Okonjo') }))
    .expect(200);
  await post('/$validate').send(named('Okonjo')).expect(200);
  await server.http.get('/fhir/Patient/Okonjo?name=Marit').set(credential).expect(404);
  await server.http.post(`/fhir${path}`).set('Authorization', 'Bearer wr0ng').send(named('Okonjo')).expect(401);

  const route = '/StructureMap/:id/$transform';
  expect(
    await metricOf(server, `smelter_requests_total{method="POST",route="${route}",status="422"}`, credential),
  ).toBe(1);
  expect(await metricOf(server, `smelter_request_duration_seconds_count{route="${route}"}`, credential)).toBe(4);
  await server.stop();
  expect(server.log()).not.toMatch(/Marit|Okonjo|Refused|s3cret|wr0ng/);
  const lines = server
    .log()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const ran = { audit: 'transform', client: 'lab', map: mapUrl('Names'), version: '2.1' };
  expect(lines.filter(({ msg }) => msg === 'audit')).toMatchObject([
    { audit: 'create', client: 'lab', status: 201, version: '2.1' },
    { ...ran, status: 200, requestId: 'from-client', warnings: 1 },
    { ...ran, status: 422, requestId: failed.headers['x-request-id'] },
    { ...ran, status: 400 },
    { ...ran, status: 200, inline: true },
    { audit: 'transform', client: 'anonymous', status: 401 },
  ]);
});
