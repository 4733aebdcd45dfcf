import { startTestServer, type TestServer } from './test-server.js';

let server: TestServer;
const key = 'a-key-for-the-workbench-test';

beforeAll(async () => (server = await startTestServer({ workers: 1, basePath: '/', apiKey: [`author:${key}`] })));

test('the page and each file that it names need no credential', async () => {
  const page = await server.http.get('/').expect(200).expect('Content-Type', 'text/html; charset=utf-8');
  const paths = Array.from(page.text.matchAll(/(?:src|href)="(.*?)"/g), ([, path]) => path);
  const types = await Promise.all([...new Set(paths)].map(async (path) => (await server.http.get(`/${path}`)).type));
  expect(types).toEqual(['image/svg+xml', 'text/css', 'text/javascript']);
});

test('a file that the browser has is not sent again', async () => {
  const { headers } = await server.http.get('/workbench/main.js').expect('Cache-Control', 'no-cache');
  await server.http.get('/workbench/main.js').set('If-None-Match', headers.etag).expect(304);
});

test.each(['absent.js', '..%2Fcode%2Fcli.js'])('%s is no file of the workbench', async (name) => {
  const { body } = await server.http.get(`/workbench/${name}`).expect(404);
  expect(body.resourceType).toBe('OperationOutcome');
});

test('a FHIR base at the root still takes a batch there', async () => {
  const batch = { resourceType: 'Bundle', type: 'batch' };
  const { body } = await server.http.post('/').auth(key, { type: 'bearer' }).send(batch).expect(200);
  expect(body.type).toBe('batch-response');
});
