import { archiveOfPackage } from '../catalog/packages/fixtures.js';
import { genderMap, mapUrl } from '../http/rest/samples.js';
import { startTestServer, type TestServer } from '../http/test-server.js';
import { describeDatabases, describePostgres, ownCluster } from './databases.js';

const transform = ({ http }: TestServer, name: string) =>
  http.post(`/fhir/StructureMap/$transform?source=${mapUrl(name)}`).send({ resourceType: 'Patient' });

/** The gender that the map gives, or else the status of the failure. */
async function outcomeOf(server: TestServer, name: string) {
  const { ok, body, status } = await transform(server, name);
  return ok ? body.gender : status;
}

/** Installs a package whose map is called "packaged". */
async function installMap({ http }: TestServer, gender: string) {
  const converting = http.post('/fhir/StructureMap/$convert').type('text/fhir-mapping').accept('json');
  const { body: content } = await converting.send(genderMap('packaged', gender));
  const archive = archiveOfPackage('example.maps#1.0.0', {}, { path: 'package/StructureMap-a.json', content });
  await http.post('/fhir/$install-npm-package').type('application/gzip').send(archive).expect(200);
}

describeDatabases((fresh) => {
  test('the next request to another instance sees a change of a map or a package', async () => {
    const options = await fresh();
    // On PostgreSQL, the instances share no folder.
    const shared = options.database ? { database: options.database } : options;
    const [one, other] = [await startTestServer(shared), await startTestServer({ ...shared, workers: 1 })];
    const seen = async () => [await outcomeOf(other, 'stored'), await outcomeOf(other, 'packaged')];
    expect(await seen()).toEqual([422, 422]);
    for (const gender of ['male', 'female']) {
      await one.store(genderMap('stored', gender));
      await installMap(one, gender);
      expect(await seen()).toEqual([gender, gender]);
    }
    await one.http.delete('/fhir/StructureMap/stored').expect(200);
    await one.http.delete('/fhir/ImplementationGuide/example.maps-1.0.0').expect(200);
    expect(await seen()).toEqual([422, 422]);
    await Promise.all([one.close(), other.close()]);
  });
});

describePostgres('after PostgreSQL has crashed', () => {
  test('an instance sees what was changed before it connected again, and never runs the old map', async () => {
    const cluster = await ownCluster();
    const options = { database: cluster.url, workers: 1, noJobs: true };
    const [one, other] = [await startTestServer(options), await startTestServer(options)];
    const seen = async () => [await outcomeOf(other, 'stored'), await outcomeOf(other, 'packaged')];
    await one.store(genderMap('stored', 'male'));
    await installMap(one, 'male');
    expect(await seen()).toEqual(['male', 'male']);

    await cluster.halt();
    expect(await seen()).toEqual([503, 503]);
    await cluster.start();
    await one.store(genderMap('stored', 'female'));
    await installMap(one, 'female');
    expect(await seen()).toEqual(['female', 'female']);
    await Promise.all([one.close(), other.close()]);
  });
});
