import { spawnTestServer } from '../test-server.js';

let server;
beforeAll(async () => (server = await spawnTestServer()));

test.each([
  ['/fhir', '4.0'],
  ['/r4b', '4.3'],
  ['/r5', '5.0'],
])('%s serves %s', async (base, valueCode) => {
  expect((await server.http.get(`${base}/$versions`)).body.parameter).toEqual([
    { name: 'version', valueCode },
    { name: 'default', valueCode },
  ]);
});
