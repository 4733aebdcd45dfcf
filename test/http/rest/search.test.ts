import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeDatabases, temporaryFolder } from '../../store/databases.js';
import { startTestServer, type TestServer } from '../test-server.js';
import { conceptMap, genderMap, idsIn, mapUrl, messagesIn } from './samples.js';

interface Page {
  link: { relation: string; url: string }[];
}

const careTeam = 'http://hl7.org/fhir/StructureDefinition/CareTeam';

describeDatabases((fresh) => {
  let server: TestServer;
  const get = async (path: string) => (await server.http.get(`/r4/${path}`).expect(200)).body;

  beforeAll(async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'loaded.fml'), genderMap('loaded'));
    for (const name of 'bdh') {
      writeFileSync(join(folder, `${name}.json`), JSON.stringify(conceptMap(name, { title: name, publisher: 'Ours' })));
    }
    server = await startTestServer({ ...(await fresh()), load: [folder] });
    for (const name of 'gaefc')
      await server.store(conceptMap(name, { title: name, publisher: 'Ours', purpose: 'Why' }));
  });

  async function pagesOf(path: string, between = async () => {}) {
    const pages: string[] = [];
    let url: string | undefined = `${server.url}/r4/${path}`;
    while (url) {
      const page: Page = (await server.http.get(url.slice(server.url.length))).body;
      pages.push(idsIn(page as object).join(''));
      url = page.link.find(({ relation }) => relation === 'next')?.url;
      await between();
    }
    return pages.join(' ');
  }

  test.each([
    ['_count=3', 'gae fcb dh'],
    ['_count=3&_sort=title', 'abc def gh'],
    ['_count=2&_sort=-title', 'hg fe dc ba'],
    ['_count=1&_sort=title', 'a b c d e f g h'],
    ['_count=3&_sort=-_lastUpdated', 'cfe agb dh'],
    ['_count=3&_sort=publisher,-url', 'hgf edc ba'],
  ])('pages by %s through stored and loaded resources', async (query, expected) => {
    expect(await pagesOf(`ConceptMap?publisher=ours&${query}`)).toBe(expected);
  });

  test('a client that deletes as it pages misses nothing', async () => {
    const names = [...'uvwx'];
    for (const name of names) await server.store(conceptMap(name, { publisher: 'Doomed' }));
    const deleteNext = async () => void (await server.http.delete(`/r4/ConceptMap/${names.shift()}`));
    expect(await pagesOf('ConceptMap?publisher=doomed&_count=1', deleteNext)).toBe('u v w x');
  });

  test('a search by POST joins the form and the URL', async () => {
    const { body } = await server.http
      .post('/r4/ConceptMap/_search?publisher=ours')
      .type('form')
      .send({ title: 'a,b' });
    expect(idsIn(body)).toEqual(['a', 'b']);
  });

  test('an unknown parameter is ignored with a warning, unless handling is strict', async () => {
    const path = '/r4/ConceptMap?_id=a&titel=x';
    const { body } = await server.http.get(path).expect('Warning', /Did you mean \\"title\\"/);
    expect(body.link).toEqual([{ relation: 'self', url: `${server.url}/r4/ConceptMap?_id=a` }]);
    await server.http.get(path).set('Prefer', 'handling=strict').expect(400);
  });

  test.each(['_count=-1', '_summary=some', 'date=soon', 'url:exact=x', `_id=${'a,'.repeat(600)}a`])(
    'a query that cannot be read is refused (%#)',
    (query) => server.http.get(`/r4/ConceptMap?${query}`).expect(400),
  );

  test('takes as many values as it allows', async () => {
    expect(idsIn(await get(`ConceptMap?_id=${'z,'.repeat(499)}a`))).toEqual(['a']);
    expect(idsIn(await get(`ConceptMap?${'publisher=ours&'.repeat(49)}_id=a`))).toEqual(['a']);
  });

  test('_summary and _elements give a part, tagged as one', async () => {
    expect(await get('ConceptMap?publisher=ours&_summary=count')).toEqual(
      expect.not.objectContaining({ entry: expect.anything() }),
    );
    expect((await get('ConceptMap?publisher=ours&_count=0')).total).toBe(8);
    const summary = await get('ConceptMap/a?_summary=true');
    expect(summary).toMatchObject({ title: 'a', meta: { tag: [{ code: 'SUBSETTED' }] } });
    expect(summary.purpose).toBeUndefined();
    const { entry } = await get('ConceptMap?_id=a&_elements=purpose');
    expect(Object.keys(entry[0].resource)).toEqual(['resourceType', 'id', 'meta', 'status', 'purpose']);
  });

  test('loaded and core definitions are read and searched, and not deleted', async () => {
    expect((await server.http.get('/r4/StructureMap/loaded').accept('text/fhir-mapping')).text).toBe(
      genderMap('loaded'),
    );
    expect(idsIn(await get('StructureMap?source=http://hl7.org/fhir/StructureDefinition/Patient'))).toEqual(['loaded']);
    expect(idsIn(await get('StructureDefinition?name:exact=CareTeam&kind=resource'))).toEqual(['CareTeam']);
    expect(idsIn(await get('StructureDefinition?type=CareTeam&path=CareTeam.participant.role'))).toEqual(['CareTeam']);
    expect((await server.http.get('/r5/StructureDefinition/Patient')).body.version).toBe('5.0.0');
    const { body } = await server.http.delete('/r4/StructureMap/loaded').expect(405);
    expect(messagesIn(body)).toContain(`the loaded definition ${mapUrl('loaded')}`);
    await server.http.delete(`/r4/StructureDefinition?url=${careTeam}`).expect(405);
  });

  test('a stored resource hides the one with its URL until it is deleted', async () => {
    const publishers = async () =>
      (await get(`StructureDefinition?url=${careTeam}`)).entry.map(
        ({ resource }: { resource: { publisher: string } }) => resource.publisher,
      );
    const core = await get('StructureDefinition/CareTeam');
    await server.http
      .post('/r4/StructureDefinition')
      .send({ ...core, publisher: 'Ours' })
      .expect(201)
      .expect('Warning', /hides the core definition/);
    expect(await publishers()).toEqual(['Ours']);
    await server.http.delete('/r4/StructureDefinition/CareTeam').expect(200);
    expect([await publishers(), await get('StructureDefinition/CareTeam')]).toEqual([[core.publisher], core]);
  });

  test("a profile under a core type's URL reads back whole, and does not change how the type is read or written", async () => {
    await server.store(`map "${mapUrl('team')}" = "Team"
      uses "${careTeam}" as source
      uses "${careTeam}" as target
      group Main(source src : CareTeam, target tgt : CareTeam) { src.name -> tgt.name; src.note -> tgt.note; }`);
    const team = { resourceType: 'CareTeam', name: '진료팀', note: [{ text: '가' }] };
    const transformed = async () => (await server.http.post('/r4/StructureMap/team/$transform').send(team)).body;
    const core = await get('StructureDefinition/CareTeam');
    const element = [{ path: 'CareTeam' }, { path: 'CareTeam.note', max: '1', short: '설명' }];
    const profile = { ...core, name: 'KR_CareTeam', snapshot: { element }, differential: { element } };

    expect(await transformed()).toEqual(team);
    await server.store(profile);
    expect(await get('StructureDefinition/CareTeam')).toEqual({ ...profile, meta: expect.anything() });
    expect(await transformed()).toEqual(team);
    await server.http.delete('/r4/StructureDefinition/CareTeam').expect(200);
    expect(await transformed()).toEqual(team);
    await server.http.delete('/r4/StructureMap/team').expect(200);
  });

  test('a new resource leaves the id of a core definition alone', async () => {
    const { id } = await server.store({ resourceType: 'StructureDefinition', url: 'http://example.org/Patient' });
    expect(id).not.toBe('Patient');
  });
});

test('a page of large resources ends early, and the next starts where it ended', async () => {
  const { http, url, store } = await startTestServer();
  for (const name of 'abc') await store(conceptMap(name, { publisher: 'Ours', purpose: 'x'.repeat(8_000_000) }));
  const first: Page = (await http.get('/r4/ConceptMap?publisher=ours')).body;
  const next = first.link.find(({ relation }) => relation === 'next')?.url ?? '';
  const second = (await http.get(next.slice(url.length))).body;
  expect([idsIn(first as object), idsIn(second)]).toEqual([['a', 'b'], ['c']]);
});

test('an id of a loaded map means the same one in a read, in $list and in $transform', async () => {
  const folder = temporaryFolder();
  const versioned = (version: string, gender: string) => `/// version = '${version}'\n${genderMap('same', gender)}`;
  writeFileSync(join(folder, 'a.fml'), genderMap('z/same', 'unknown'));
  writeFileSync(join(folder, 'b.fml'), versioned('1', 'male'));
  writeFileSync(join(folder, 'c.fml'), versioned('2', 'female'));
  const { http } = await startTestServer({ load: [folder], workers: 1 });
  const run = (id: string) => http.post(`/r4/StructureMap/${id}/$transform`).send({ resourceType: 'Patient' });
  const listed = async () => idsIn((await http.get('/r4/StructureMap/$list')).body);
  const ids = await listed();
  expect(ids).toEqual(idsIn((await http.get('/r4/StructureMap')).body));
  for (const [at, gender] of ['female', 'male', 'unknown'].entries()) {
    expect((await http.get(`/r4/StructureMap/${ids[at]}?_format=fml`)).text).toContain(`'${gender}'`);
    expect((await run(ids[at])).body.gender).toBe(gender);
  }

  await http.put('/r4/StructureMap/edited').type('text/fhir-mapping').send(genderMap('same')).expect(201);
  await run('same').expect(404);
  expect(await listed()).toEqual(['edited', ids[2]]);
});
