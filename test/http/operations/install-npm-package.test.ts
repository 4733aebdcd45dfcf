import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { archiveOfPackage, tarOf } from '../../catalog/packages/fixtures.js';
import { mapUrl, patient, patientMap, problemOf } from '../requests.js';
import { spawnTestServer, temporaryFolder } from '../test-server.js';

const data = temporaryFolder();
const flags = ['--data', data, '--cache', temporaryFolder()];
let server;
beforeAll(async () => (server = await spawnTestServer(flags)));

const install = (archive: Buffer, query = '') =>
  server.http.post(`/fhir/$install-npm-package${query}`).type('application/gzip').send(archive);

async function archiveWithMap(id: string, rule: string) {
  const map = patientMap('Packed', rule);
  const { body: content } = await server.http.post('/fhir/$convert').type('text/fhir-mapping').send(map);
  return archiveOfPackage(id, {}, { path: 'package/StructureMap-Packed.json', content });
}

test('its maps run at once, and after a restart, until it is replaced or removed', async () => {
  const run = () => server.http.post(`/fhir/StructureMap/$transform?source=${mapUrl('Packed')}`).send(patient);
  const reply = await install(await archiveWithMap('maps#1.0.0', 'src.id -> tgt.id;'), '?name=maps&version=1.0.0');
  expect(problemOf(reply)).toBe('200 Installed maps#1.0.0 with 2 definitions: 1 ConceptMap, 1 StructureMap.');
  expect((await run()).body).toEqual({ resourceType: 'Patient', id: 'p1' });
  await server.stop();
  server = await spawnTestServer(flags);
  expect((await run()).body).toEqual({ resourceType: 'Patient', id: 'p1' });
  await install(await archiveWithMap('maps#1.0.0', 'src.gender -> tgt.gender;')).expect(200);
  expect((await run()).body).toEqual({ resourceType: 'Patient', gender: 'female' });
  await server.http.delete('/fhir/ImplementationGuide/maps-1.0.0').expect(200);
  expect(problemOf(await run())).toMatch(/^422 There is no StructureMap/);
});

test('a missing dependency is named, and an uploaded or a core one is met', async () => {
  await install(archiveOfPackage('base#1.2.0', {})).expect(200);
  const dependencies = { base: '1.x', 'hl7.fhir.r4.core': '4.0.1', absent: '1.0.0' };
  const { body } = await install(archiveOfPackage('top#1.0.0', dependencies));
  expect(body.issue.filter(({ severity }) => severity === 'warning')).toMatchObject([
    { details: { text: expect.stringContaining('absent#1.0.0') } },
  ]);
});

test('a package for another release is installed with a warning', async () => {
  const content = { name: 'old', version: '1.0.0', fhirVersions: ['4.0.1'] };
  const archive = gzipSync(tarOf([{ path: 'package/package.json', content }]));
  expect(problemOf(await install(archive))).toBe('200 Installed old#1.0.0 with 0 definitions.');
  const reply = await server.http.post('/r5/$install-npm-package').send(archive);
  expect(problemOf(reply)).toMatch(/^200 Installed .* old#1.0.0 is for FHIR 4.0.1, but this base is 5.0.$/);
});

test('an archive that is damaged or of another package leaves nothing behind', async () => {
  const before = readdirSync(join(data, 'packages'));
  const archive = archiveOfPackage('other#1.0.0', {});
  expect(problemOf(await install(archive.subarray(0, 60)))).toMatch(/^400 .*not a whole gzip file/);
  expect(problemOf(await install(archive, '?name=wanted'))).toMatch(/^400 .*other#1.0.0, and not wanted/);
  expect(readdirSync(join(data, 'packages'))).toEqual(before);
});

test('without a body it needs a name that can be found', async () => {
  expect(problemOf(await server.http.post('/fhir/$install-npm-package'))).toMatch(/^400 Send the .tgz/);
  expect(problemOf(await server.http.post('/fhir/$install-npm-package?name=absent'))).toBe(
    '422 Smelter is offline, and absent#latest is not in the package cache.',
  );
});
