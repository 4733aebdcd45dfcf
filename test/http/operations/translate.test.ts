import { named, parameters, problemOf } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

let server;
beforeAll(async () => (server = await spawnTestServer()));

const [local, standard] = ['http://example.org/local', 'http://example.org/standard'];
const conceptMap = {
  resourceType: 'ConceptMap',
  url: 'http://example.org/ConceptMap/Codes',
  status: 'active',
  group: [
    {
      source: local,
      target: standard,
      element: [
        { code: 'a', target: [{ code: 'A', equivalence: 'wider' }] },
        { code: 'gone', target: [{ equivalence: 'unmatched' }] },
        { code: 'apart', target: [{ code: 'X', equivalence: 'disjoint' }] },
        {
          code: 'site',
          target: ['left', 'right'].map((value) => ({
            code: value.toUpperCase(),
            equivalence: 'equivalent',
            dependsOn: [{ property: 'urn:side', value }],
          })),
        },
      ],
    },
  ],
};
const { url } = conceptMap;

beforeAll(() => Promise.all(['/r4', '/r5'].map((base) => server.store(conceptMap, base))));

const get = (query, base = '/r4') => server.http.get(`${base}/ConceptMap/$translate`).query(query);
const post = (values, base = '/r4') => server.http.post(`${base}/ConceptMap/$translate`).send(parameters(values));
const resultOf = ({ body }) => named(body, 'result')[0].valueBoolean;
const codesOf = ({ body }) => named(body, 'match').map((match) => named(match, 'concept')[0]?.valueCoding.code);

describe.each(['/r4', '/r5'])('under %s', (base) => {
  const coding = { system: local, code: 'a' };

  test('the names of both releases are taken', async () => {
    const replies = await Promise.all([
      get({ url, code: 'a', system: local, targetsystem: standard }, base),
      get({ sourceCode: 'a', system: local, targetSystem: standard }, base),
      server.http.get(`${base}/ConceptMap/Codes/$translate?code=a`),
      post({ url, coding: { valueCoding: coding } }, base),
      post({ url, sourceCodeableConcept: { valueCodeableConcept: { coding: [coding] } } }, base),
      post({ conceptMap: { ...conceptMap, url: undefined }, sourceCoding: { valueCoding: coding } }, base),
    ]);
    expect(replies.map(codesOf)).toEqual(replies.map(() => ['A']));
  });

  test('a target is looked up in reverse', async () => {
    expect(codesOf(await get({ url, code: 'A', system: standard, reverse: true }, base))).toEqual(['a']);
    expect(codesOf(await get({ url, targetCode: 'A' }, base))).toEqual(['a']);
  });

  test.each(['unknown', 'gone', 'apart'])('the code "%s" has no result', async (code) => {
    expect(resultOf(await get({ url, code }, base).expect(200))).toBe(false);
  });

  test('a dependency chooses among the targets', async () => {
    const part = [
      { name: 'attribute', valueUri: 'urn:side' },
      { name: 'value', valueCode: 'left' },
    ];
    expect(codesOf(await post({ url, code: 'site' }, base))).toEqual(['LEFT', 'RIGHT']);
    expect(codesOf(await post({ url, code: 'site', dependency: { part } }, base))).toEqual(['LEFT']);
  });
});

test('a match has the names of the base', async () => {
  const concept = { name: 'concept', valueCoding: { system: standard, code: 'A' } };
  const partsUnder = async (base: string) => named((await get({ url, code: 'a' }, base)).body, 'match')[0].part;
  expect(await partsUnder('/r4')).toEqual([
    { name: 'equivalence', valueCode: 'wider' },
    concept,
    { name: 'source', valueUri: url },
  ]);
  expect(await partsUnder('/r5')).toEqual([
    { name: 'relationship', valueCode: 'source-is-narrower-than-target' },
    concept,
    { name: 'originMap', valueUri: url },
  ]);
});

test('a code that the map lacks follows unmapped', async () => {
  const withUnmapped = (unmapped) => ({ ...conceptMap, url: 'urn:sent', group: [{ source: local, unmapped }] });
  const codesWith = async (unmapped) => codesOf(await post({ conceptMap: withUnmapped(unmapped), code: 'a' }));
  expect(await codesWith({ mode: 'provided' })).toEqual(['a']);
  expect(await codesWith({ mode: 'fixed', code: 'OTH' })).toEqual(['OTH']);
  expect(await codesWith({ mode: 'other-map', url })).toEqual(['A']);
});

test('the core maps are at hand', async () => {
  const query = { system: 'http://hl7.org/fhir/administrative-gender', code: 'female' };
  const targetsystem = 'http://terminology.hl7.org/CodeSystem/v3-AdministrativeGender';
  expect(codesOf(await get({ ...query, targetsystem }))).toEqual(['F']);
});

test('a request without a code, a system or a known map is refused', async () => {
  expect(problemOf(await get({ url }))).toMatch(/^400 Give one of "code"/);
  expect(problemOf(await get({ code: 'a' }))).toMatch(/^400 A code means nothing alone/);
  expect(problemOf(await get({ url: 'urn:none', code: 'a' }))).toMatch(/^422 There is no ConceptMap/);
});
