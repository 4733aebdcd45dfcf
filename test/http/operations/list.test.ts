import { mapUrl, patientMap } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

let server;
beforeAll(async () => (server = await spawnTestServer(['--load', 'examples/questionnaire'])));

const list = async (base: string) => (await server.http.get(`${base}/StructureMap/$list`)).body;

test('lists stored and loaded maps, each once and without its rules', async () => {
  const [loaded] = (await list('/fhir')).entry;
  await server.store(patientMap('Twice', 'src.id -> tgt.id;'));
  await server.store(patientMap('Twice', 'src.name -> tgt.name;'));
  const bundle = await list('/fhir');
  expect(bundle).toMatchObject({ resourceType: 'Bundle', type: 'searchset', total: 2 });
  expect(bundle.entry.map(({ resource }) => resource.url).sort()).toEqual(
    [loaded.resource.url, mapUrl('Twice')].sort(),
  );
  for (const { fullUrl, resource } of bundle.entry) {
    expect(resource.group).toBeUndefined();
    expect((await (await fetch(fullUrl)).json()).url).toBe(resource.url);
  }
});

test('another base has maps of its own', async () => {
  const bundle = await list('/r5');
  expect([bundle.total, bundle.entry]).toEqual([0, undefined]);
});
