import { gzipSync } from 'node:zlib';
import { describeDatabases } from '../../store/databases.js';
import { startTestServer, type TestServer } from '../test-server.js';
import { conceptMap, genderMap, idsIn, mapUrl, messagesIn } from './samples.js';

describeDatabases((fresh) => {
  let http: TestServer['http'];
  beforeAll(async () => ({ http } = await startTestServer(await fresh())));

  const post = (name: string, fields?: object) => http.post('/r4/ConceptMap').send(conceptMap(name, fields));
  const put = (id: string, fields?: object) => http.put(`/r4/ConceptMap/${id}`).send(conceptMap(id, { id, ...fields }));

  test('a change whose reply XML cannot hold still says that it succeeded', async () => {
    const resource = conceptMap('bell', { title: '\x07' });
    const entry = [{ request: { method: 'POST', url: 'ConceptMap' }, resource }];
    const created = await http.post('/r4b/ConceptMap?_format=xml').send(resource).expect(201);
    expect([created.body.title, created.headers.warning]).toEqual(['\x07', expect.stringContaining('U+0007')]);
    const { body } = await http.post('/r4b?_format=xml').send({ resourceType: 'Bundle', type: 'transaction', entry });
    expect(body.entry[0].response.etag).toBe('W/"2"');
  });

  test('warns of a summary that is stored back, and of a version inside a url', async () => {
    await post('cut', { group: [{ source: 'urn:a' }] }).expect(201);
    const { body: summary } = await http.get('/r4/ConceptMap/cut?_summary=true');
    await http
      .put('/r4/ConceptMap/cut')
      .send(summary)
      .expect('Warning', /SUBSETTED/);
    await post('barred|1').expect('Warning', /starts a version/);
  });

  test('creates, reads, updates and deletes, and keeps every version', async () => {
    const created = await post('life', { title: 'One' }).expect(201).expect('ETag', 'W/"1"');
    expect(created.headers.location).toMatch(/^http:.*\/r4\/ConceptMap\/life\/_history\/1$/);
    expect(created.headers['last-modified']).toBe(new Date(created.body.meta.lastUpdated).toUTCString());
    await http.get('/fhir/ConceptMap/life').expect(200, created.body).expect('Cache-Control', 'no-store');
    await http.get('/r5/ConceptMap/life').expect(404);

    await put('life', { title: 'Two' }).expect(200).expect('ETag', 'W/"2"');
    await http.delete('/r4/ConceptMap/life').expect(200);
    await http.delete('/r4/ConceptMap/life').set('Prefer', 'return=minimal').expect(204);
    await http.get('/r4/ConceptMap/life').expect(410);
    await http.get('/r4/ConceptMap/life/_history/1').expect(200, created.body);
    await http.get('/r4/ConceptMap/life/_history/3').expect(410);
    await http.get('/r4/ConceptMap/life/_history/4').expect(404);
    await put('life').expect(201).expect('ETag', 'W/"4"');

    const { body } = await http.get('/r4/ConceptMap/life/_history');
    expect(body).toMatchObject({
      type: 'history',
      total: 4,
      entry: [
        { request: { method: 'PUT' }, response: { status: '201 Created' } },
        { request: { method: 'DELETE', url: 'ConceptMap/life' } },
        { resource: { title: 'Two' }, response: { status: '200 OK', etag: 'W/"2"' } },
        { resource: { title: 'One' }, request: { method: 'POST', url: 'ConceptMap' } },
      ],
    });
    expect((await http.get('/r4/_history?_since=2999-01-01T00:00:00Z')).body.total).toBe(0);
  });

  test('a POST of a stored url and version is its next version', async () => {
    await post('again', { version: '1' }).expect(201);
    const { body } = await post('again', { version: '1', title: 'Edited' }).expect(200);
    expect(body).toMatchObject({ id: 'again', title: 'Edited', meta: { versionId: '2' } });
  });

  test('a POST never replaces by id', async () => {
    await post('taken');
    const { body } = await post('taken', { id: 'taken', url: 'http://example.com/taken' }).expect(201);
    expect(body.id).toMatch(/^[\da-f-]{36}$/);
    expect((await http.get('/r4/ConceptMap/taken')).body.url).toBe(conceptMap('taken').url);
  });

  test('a PUT may not repeat a url and version under another id', async () => {
    await post('original');
    const { body } = await put('copy', { url: conceptMap('original').url }).expect(409);
    expect(messagesIn(body)).toContain('is stored already, as ConceptMap/original');
  });

  test('a PUT needs a valid id that the resource has too', async () => {
    await put('one', { id: 'another' }).expect(400);
    await put('one', { id: undefined }).expect(400);
    await put('under_score').expect(400);
  });

  test('of twenty simultaneous updates with one If-Match, one wins', async () => {
    await put('race');
    const replies = await Promise.all(
      Array.from({ length: 20 }, (_, at) => put('race', { title: `${at}` }).set('If-Match', 'W/"1"')),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([200, ...Array(19).fill(412)]);
    await http.get('/r4/ConceptMap/race').expect(200, replies.find(({ ok }) => ok)?.body);
  });

  test('simultaneous POSTs of one url leave one resource', async () => {
    await Promise.all(Array.from({ length: 10 }, () => post('crowd')));
    const { body } = await http.get('/r4/ConceptMap').query({ url: conceptMap('crowd').url });
    expect(body).toMatchObject({ total: 1, entry: [{ resource: { meta: { versionId: '10' } } }] });
  });

  test('preconditions hold for reads, creations and deletions', async () => {
    const { headers } = await put('guarded').set('If-None-Match', '*').expect(201);
    await put('guarded').set('If-None-Match', '*').expect(412);
    await put('absent').set('If-Match', 'W/"1"').expect(412);
    await http.delete('/r4/ConceptMap/guarded').set('If-Match', 'W/"7"').expect(412);
    await http.get('/r4/ConceptMap/guarded').set('If-None-Match', 'W/"1"').expect(304);
    await http.get('/r4/ConceptMap/guarded').set('If-None-Match', 'W/"2"').expect(200);
    await http
      .get('/r4/ConceptMap/guarded')
      .set('If-Modified-Since', headers['last-modified'] ?? '')
      .expect(304);
    await http.get('/r4/ConceptMap/guarded').set('If-Modified-Since', new Date(0).toUTCString()).expect(200);
  });

  test('conditional create, update and delete act on exactly one match', async () => {
    const update = (name: string, fields?: object) =>
      http.put('/r4/ConceptMap?name:exact=Unique').send(conceptMap(name, { name: 'Unique', ...fields }));
    await update('first').expect(201);
    expect((await update('first', { title: 'Two' }).expect(200)).body.id).toBe('first');
    await update('first', { id: 'other' }).expect(400);
    expect((await post('second').set('If-None-Exist', 'name:exact=Unique').expect(200)).body.id).toBe('first');
    await post('second', { name: 'Unique' }).set('If-None-Exist', 'name=Nothing').expect(201);

    await update('third').expect(412);
    await post('third').set('If-None-Exist', 'name:exact=Unique').expect(412);
    await http.delete('/r4/ConceptMap?name:exact=Unique').expect(412);
    await http.delete('/r4/ConceptMap?name:exact=Unique&title=Two').expect(200);
    expect(idsIn((await http.get('/r4/ConceptMap?name:exact=Unique')).body)).toEqual(['second']);
  });

  test.each(['', '?_count=1', '?_id=kept&nmae=x', '?_id=kept&name='])(
    'a deletion by "%s" is refused',
    async (query) => {
      await put('kept');
      await http.delete(`/r4/ConceptMap${query}`).expect(400);
      await http.get('/r4/ConceptMap/kept').expect(200);
    },
  );

  test("what was stored reads back whole, in any release's shape and either format", async () => {
    const sent =
      '{"resourceType":"ConceptMap","id":"whole","meta":{"tag":[{"code":"t"}]},"url":"urn:whole","status":"draft",' +
      '"_status":{"extension":[{"url":"urn:e","valueDecimal":1.500}]},' +
      '"group":[{"element":[{"code":"a","target":[{"code":"b","relationship":"equivalent"}]}]}]}';
    const unstamped = (text: string) => text.replace(/,?"(versionId|lastUpdated)":"[^"]*"/g, '').replace('{,', '{');
    await http.put('/r4/ConceptMap/whole').type('application/fhir+json').send(sent).expect(201);
    expect(unstamped((await http.get('/r4/ConceptMap/whole')).text)).toBe(sent);

    const xml = await http.get('/r4/ConceptMap/whole?_format=xml');
    await http
      .put('/r4/ConceptMap/whole')
      .type('application/fhir+xml')
      .send(xml.text)
      .expect(200)
      .expect('Content-Type', /xml/);
    expect(unstamped((await http.get('/r4/ConceptMap/whole')).text)).toBe(sent);
  });

  test('an unknown element is refused with its path, and a missing one only warns', async () => {
    const refused = await post('odd', { group: [{ colour: 'red' }] }).expect(400);
    expect(refused.body.issue[0].expression[0]).toContain('ConceptMap.group[0]');
    await http.get('/r4/ConceptMap/odd').expect(404);
    await post('odd', { status: undefined })
      .expect(201)
      .expect('X-Smelter-Warnings', '1')
      .expect('Warning', '199 smelter "ConceptMap.status is required, but missing."');
  });

  test.each([
    ['another type', '{"resourceType":"Patient"}', 400],
    ['nothing', '', 400],
    ['an array', '[]', 400],
    ['FML', genderMap('astray'), 400],
    ['a URL too long to index', JSON.stringify(conceptMap('x'.repeat(3000))), 400],
    ['prose', 'Dear server', 415],
  ])('a body of %s is refused', (_, body, status) =>
    http.post('/r4/ConceptMap').type('text/plain').send(body).expect(status),
  );

  test('an upload warns when it is not the version that will run', async () => {
    expect((await post('versions', { version: '1.10.0' })).headers.warning).toBeUndefined();
    await post('versions', { version: '1.9.0' }).expect('Warning', /not the version that will run.*1\.10\.0/);
  });

  test('a POST warns that its query is no condition', () =>
    http
      .post('/r4/ConceptMap?name=x')
      .send(conceptMap('queried'))
      .expect(201)
      .expect('Warning', /If-None-Exist/));

  test('Prefer chooses what a change returns', async () => {
    await put('prefer').set('Prefer', 'return=minimal').expect(201, '').expect('ETag', 'W/"1"');
    const { body } = await put('prefer').set('Prefer', 'return=OperationOutcome').expect(200);
    expect(body.resourceType).toBe('OperationOutcome');
  });

  test('takes and gives gzip', async () => {
    const packed = gzipSync(JSON.stringify(conceptMap('packed', { description: 'x'.repeat(5000) })));
    const reply = await http
      .post('/r4/ConceptMap')
      .type('application/fhir+xml')
      .set('Content-Encoding', 'gzip')
      .send(packed);
    expect([reply.status, reply.headers['content-encoding']]).toEqual([201, 'gzip']);
  });

  describe('a map as text', () => {
    const upload = (text: string) => http.post('/r4/StructureMap').type('text/fhir-mapping').send(text);
    const textOf = async (id: string) => (await http.get(`/r4/StructureMap/${id}`).accept('text/fhir-mapping')).text;
    const genderBy = async (name: string) =>
      (
        await http
          .post('/r4/StructureMap/$transform')
          .query({ source: mapUrl(name) })
          .send({ resourceType: 'Patient' })
      ).body.gender;

    test('reads back as it was written, and an edit runs at once', async () => {
      const { body } = await upload(genderMap('text', 'male')).expect(201);
      expect(body).toMatchObject({ resourceType: 'StructureMap', id: 'text', group: [{ name: 'Main' }] });
      expect(body.text.div).toContain('&lt;markup&gt; &amp; an é');
      expect([await textOf('text'), await genderBy('text')]).toEqual([genderMap('text', 'male'), 'male']);
      await http.put('/r4/StructureMap/text').type('text/fhir-mapping').send(genderMap('text', 'female')).expect(200);
      expect(await genderBy('text')).toBe('female');
    });

    test('is printed for a map that came as a resource', async () => {
      const { body } = await upload(genderMap('printed'));
      await http
        .put('/r4/StructureMap/printed')
        .send({ ...body, name: 'Renamed' })
        .expect(200);
      expect(await textOf('printed')).toMatch(/Renamed[^]*tgt\.gender = 'other'/);
    });

    test('that does not parse is refused with its place, and not stored', async () => {
      const { body } = await upload(genderMap('broken').replace('->', '=>')).expect(400);
      expect(body.issue[0].diagnostics).toMatch(/^6:\d+ error[^]*src => tgt\.gender/);
      await http.get('/r4/StructureMap/broken').expect(404);
    });

    test("gets the checker's findings on request", async () => {
      const misspelt = genderMap('misspelt').replace('tgt.gender', 'tgt.gendr');
      const { body } = await upload(misspelt).set('Prefer', 'return=OperationOutcome').expect(201);
      expect(messagesIn(body)).toContain('Did you mean "gender"?');
    });
  });
});
