import { Client, type ApiRequest } from '../../../server/workbench/api/client.js';
import { reportOn } from '../../../server/workbench/report/report.js';
import { sourceName, type NamedText, type Place } from '../../../server/workbench/work.js';
import { startTestServer, type TestServer } from '../../http/test-server.js';

let server: TestServer;
beforeAll(async () => (server = await startTestServer({ workers: 1 })));

/** Outside of a page, a path has nothing to be relative to. */
class TestClient extends Client {
  override send(request: ApiRequest) {
    return super.send({ ...request, path: `${server.url}/${request.path}` });
  }
}

async function report(text: string, data: string[], format: 'json' | 'xml' = 'json', definitions: NamedText[] = []) {
  const map = { name: 'map', text };
  const sources = data.map((text, position) => ({ name: sourceName(position), text }));
  const settings = { base: 'r4', format, group: '', profile: '', dialect: '' } as const;
  const { ending, problems } = await reportOn(new TestClient(), { settings, map, definitions, sources });
  const done = ending.kind === 'done' ? ending : undefined;
  const texts = [map, ...definitions, ...sources, { name: 'result', text: done?.result ?? '' }];
  const quote = (place: Place | undefined) =>
    place && `${place.file}: ${texts.find(({ name }) => name === place.file)?.text.slice(place.start, place.end)}`;
  return {
    verdict: done?.verdict,
    lineage: done?.lineage,
    links: done?.lineage.links.map((link) =>
      [...link.sources, link.rule, link.target].map(({ place }) => quote(place)),
    ),
    problems: problems.map(({ stage, severity, place, values }) => [stage, severity, ...[place, ...values].map(quote)]),
  };
}

const toPatient = (rules: string) =>
  `/// url = 'http://example.org/m'\ngroup g(source s, target t : Patient) {\n${rules}\n}`;

test.each(['json', 'xml'] as const)('several sources and targets are told apart in %s', async (format) => {
  const map = `group g(source a, source b, target x : Patient, target y : Patient) {
    b.id as i -> x.id = i;
    a.id as j -> y.id = j;
  }`;
  expect((await report(map, ['{"id": "A"}', '{"id": "B"}'], format)).links).toEqual([
    ['source 2: "B"', 'map: x.id = i', 'result: "B"'],
    ['source: "A"', 'map: y.id = j', 'result: "A"'],
  ]);
});

test('a rule of an imported map has a place only if that map is on the page', async () => {
  const text = "/// url = 'http://example.org/lib'\ngroup Id(source s, target t) { s.id as i -> t.id = i; }";
  const map = toPatient('s then Id(s, t);').replace('group', 'imports "http://example.org/lib"\ngroup');
  const open = await report(map, ['{"id": "A"}'], 'json', [{ name: 'lib.fml', text }]);
  expect(open.links).toEqual([['source: "A"', 'lib.fml: t.id = i', 'result: "A"']]);
  await server.store(text);
  const stored = await report(map, ['{"id": "A"}']);
  expect(stored.lineage?.links[0].rule).toEqual({ label: 'Id › id, line 2 of http://example.org/lib' });
});

test('pointing at a name, a line or a list follows the values in it', async () => {
  const source = '{\n  "id": "A",\n  "given": ["B", "C"]\n}';
  const map = toPatient('s.id as i -> t.id = i;\ns.given as g -> t.name.given = g;');
  const { lineage } = await report(map, [source]);
  const through = (offset: number) =>
    lineage?.through('source', offset, { start: 0, end: 0 }).map(({ sources }) => sources[0].label);
  expect(through(source.indexOf('id'))).toEqual(['$.id']);
  expect(through(source.indexOf(',') + 1)).toEqual(['$.id']);
  expect(through(source.indexOf('given'))).toEqual(['$.given[0]', '$.given[1]']);
  expect(through(source.indexOf('C'))).toEqual(['$.given[1]']);
  expect(through(0)).toEqual([]);
});

test('a mistake that the checker and the run both find is listed once', async () => {
  const { problems } = await report(toPatient('s.a as a -> t.birthdate = a;'), ['{"a": "2000"}']);
  expect(problems).toEqual([['Check', 'error', 'map: birthdate']]);
});

test('a code that the checker and the validator both refuse is listed once, and the result is not valid', async () => {
  const { problems, verdict } = await report(toPatient("s -> t.gender = 'F';"), ['{}']);
  expect([problems, verdict]).toEqual([[['Check', 'error', "map: 'F'"]], 'not valid']);
});

test('a source that cannot be read is marked in the source', async () => {
  const { problems } = await report(toPatient('s.a as a -> t.id = a;'), ['{"a": ?}']);
  expect(problems).toEqual([['Run', 'error', 'source: ?']]);
});

test('a failed run leads to its rule and its source value', async () => {
  const { problems } = await report(toPatient("s.a as a -> t.birthDate = toDate(a, 'yyyy');"), ['{"a": "soon"}']);
  expect(problems).toEqual([['Run', 'error', "map: t.birthDate = toDate(a, 'yyyy')", 'source: "soon"']]);
});

test('invalid values of one rule are one problem, which leads to them all', async () => {
  const { problems } = await report(toPatient('s.a as a -> t.telecom as c, c.use = a;'), ['{"a": ["den", "den"]}']);
  expect(problems).toEqual([['Validation', 'error', 'map: c.use = a', 'result: "den"', 'result: "den"']]);
});

test('without a source, the map is still checked', async () => {
  const { problems, lineage } = await report(toPatient('s -> t.nothing = 1;'), ['']);
  expect([problems, lineage]).toEqual([[['Check', 'error', 'map: nothing']], undefined]);
});
