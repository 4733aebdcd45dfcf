import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serve } from '../../catalog/fixtures.js';
import { archiveOfPackage, registryOf } from '../../catalog/packages/fixtures.js';
import { problemOf } from '../requests.js';
import { spawnTestServer, temporaryFolder } from '../test-server.js';

const guide = (fields) => ({ resourceType: 'ImplementationGuide', ...fields });

async function serverWith(registry: { url: string }, ...flags: string[]) {
  const all = ['--registry', registry.url, '--cache', temporaryFolder(), ...flags];
  const { http } = await spawnTestServer(all, { SMELTER_OFFLINE: 'false' });
  const ids = async (path = '/fhir/ImplementationGuide') =>
    ((await http.get(path)).body.entry ?? []).map(({ resource }) => resource.id);
  return { http, ids };
}

test('a package is installed by name with its dependencies, listed, read and removed', async () => {
  const file = join(temporaryFolder(), 'fixed.tgz');
  writeFileSync(file, archiveOfPackage('fixed#1.0.0', {}));
  const registry = await registryOf({ 'top#1.0.0': { base: '2.x' }, 'base#2.1.0': {} });
  const { http, ids } = await serverWith(registry, '--package', file);

  const created = await http.post('/fhir/ImplementationGuide').send(guide({ packageId: 'top', version: '1.0.0' }));
  expect([created.status, created.headers.location]).toEqual([201, expect.stringMatching(/Guide\/top-1.0.0$/)]);
  expect((await ids()).sort()).toEqual(['base-2.1.0', 'fixed-1.0.0', 'top-1.0.0']);
  expect(await ids('/fhir/ImplementationGuide?name=base')).toEqual(['base-2.1.0']);
  expect(await ids('/r5/ImplementationGuide')).toEqual([]);
  expect((await http.get('/fhir/ConceptMap?url=http://example.org/base')).body.total).toBe(1);

  expect((await http.get('/fhir/ImplementationGuide/top-1.0.0')).body).toEqual(created.body);
  const download = await http
    .get('/fhir/ImplementationGuide/base-2.1.0')
    .accept('application/gzip')
    .responseType('blob');
  expect(download.body).toEqual(archiveOfPackage('base#2.1.0', {}));

  await http.delete('/fhir/ImplementationGuide/top-1.0.0').expect(200);
  expect(problemOf(await http.get('/fhir/ImplementationGuide/top-1.0.0'))).toMatch(/^404 /);
  expect(problemOf(await http.delete('/fhir/ImplementationGuide/fixed-1.0.0'))).toMatch(/^405 .*--package/);
  const unknown = await http.post('/fhir/ImplementationGuide').send(guide({ name: 'absent' }));
  expect(problemOf(unknown)).toMatch(/^422 .*no package absent/);
});

test('a download URL is used only on an allowed host, after a redirect too', async () => {
  const other = await serve((_, response) => response.end(archiveOfPackage('far#1.0.0', {})));
  const allowed = await serve(({ url }, response) =>
    url === '/near.tgz'
      ? response.end(archiveOfPackage('near#1.0.0', {}))
      : response.writeHead(302, { location: `${other.url}/far.tgz` }).end(),
  );
  const { http, ids } = await serverWith(await registryOf({}), '--fetch-host', allowed.host);
  const install = (name: string, url: string) => http.post('/fhir/ImplementationGuide').send(guide({ name, url }));

  await install('near', `${allowed.url}/near.tgz`).expect(201);
  expect(problemOf(await install('far', `${other.url}/far.tgz`))).toMatch(/^422 .*--fetch-host/);
  expect(problemOf(await install('far', `${allowed.url}/moved.tgz`))).toMatch(
    /^422 .*redirected .* not an allowed host/,
  );
  expect(other.requests).toEqual([]);
  expect(await ids()).toEqual(['near-1.0.0']);
});
