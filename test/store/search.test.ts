import fc from 'fast-check';
import type { Resource } from '../../server/model/json.js';
import { holds, parseCriterion } from '../../server/store/search/criteria.js';
import { searchValues } from '../../server/store/search/parameter.js';
import { searchParameters } from '../../server/store/search/parameters.js';
import { openStore, type Store } from '../../server/store/store.js';
import { describeDatabases } from './databases.js';

const shelf = { release: '4.0', kind: 'ConceptMap' } as const;
const usage = 'http://terminology.hl7.org/CodeSystem/usage-context-type';
const long = 'long'.repeat(2000);

const resources: Record<string, object> = {
  a: {
    url: 'http://example.org/maps/a',
    version: '1.0',
    title: 'Évelyne, 100%',
    status: 'active',
    date: '2024-03-15T10:00:00+02:00',
    identifier: { system: 'urn:ids', value: 'x|1' },
    useContext: [
      {
        code: { system: usage, code: 'age' },
        valueQuantity: { value: 5.4, system: 'urn:ucum', code: 'a', unit: 'yr' },
      },
      { code: { system: usage, code: 'gender' }, valueCodeableConcept: { coding: [{ code: 'f', display: 'Female' }] } },
    ],
    group: [{ source: 'urn:left', element: [{ code: 'L', target: [{ code: 'R' }] }] }],
  },
  b: {
    url: 'http://example.org/maps/ab',
    version: '2.0',
    title: 'eve',
    description: `${long}b`,
    status: 'draft',
    date: '2024',
    identifier: [{ value: 'x|1' }],
    sourceScopeCanonical: 'urn:values|3',
    useContext: [
      { code: { system: usage, code: 'age' }, valueRange: { low: { value: 18 } } },
      { code: { system: usage, code: 'focus' }, valueCodeableConcept: { coding: [{ code: 'f' }] } },
    ],
  },
  c: { url: 'urn:c', title: 'Steve', description: `${long}c`, date: '2024-03-31' },
};

function parameterNamed(name: string) {
  const parameter = searchParameters(shelf).find((one) => one.name === name);
  if (!parameter) throw new Error(`No parameter ${name}.`);
  return parameter;
}

function criteriaOf(query: string) {
  return query.split('&').map((pair) => {
    const [, name = '', modifier = '', text = ''] = /^([\w-]+):?(\w*)=(.*)$/s.exec(pair) ?? [];
    return parseCriterion(parameterNamed(name), modifier, text);
  });
}

describeDatabases((fresh) => {
  let store: Store;
  const stored: Resource[] = [];

  beforeAll(async () => {
    store = await openStore(await fresh());
    for (const [id, fields] of Object.entries(resources)) {
      const version = { method: 'PUT', resource: { resourceType: 'ConceptMap', ...fields } } as const;
      stored.push((await store.write((transaction) => transaction.save(shelf, id, version))).resource);
    }
  });
  afterAll(() => store.close());

  const whole = { criteria: [], sort: [], asOf: 3, offset: 0, count: 10 };
  const ids = async (search: object) =>
    (await store.search(shelf, { ...whole, ...search })).page.map(({ head }) => head.id).join('');
  const inMemory = (query: string) =>
    stored
      .filter((resource) => criteriaOf(query).every((one) => holds(one, searchValues(one.parameter, resource))))
      .map(({ id }) => id)
      .join('');

  test.each([
    ['title=EVE', 'ab'],
    ['title:exact=eve', 'b'],
    ['title:exact=Eve', ''],
    ['title:contains=eve', 'abc'],
    ['title:contains=%', 'a'],
    ['title=evelyne\\, 1', 'a'],
    ['title=st,evel', 'ac'],
    ['title=eve&status=draft', 'b'],
    ['description:missing=true', 'a'],
    ['description:missing=false', 'bc'],
    ['url=http://example.org/maps/a', 'a'],
    ['url=http://example.org/MAPS/a', ''],
    ['url=http://example.org/maps/a|1.0', 'a'],
    ['url=http://example.org/maps/a|2.0', ''],
    ['url:below=http://example.org/maps', 'ab'],
    ['url:above=http://example.org/maps/a/_history/1', 'a'],
    ['source=urn:values', 'b'],
    ['source=urn:values|4', ''],
    ['_id=a,c', 'ac'],
    ['status=http://hl7.org/fhir/publication-status|active', 'a'],
    ['status:not=active', 'bc'],
    ['status:not=active,draft', 'c'],
    ['identifier=x\\|1', 'ab'],
    ['identifier=|x\\|1', 'b'],
    ['identifier=urn:ids|', 'a'],
    ['source-code=urn:left|L', 'a'],
    ['source-code=l', ''],
    ['context:text=fem', 'a'],
    ['date=2024', 'abc'],
    ['date=2024-03', 'ac'],
    ['date=ne2024-03', 'b'],
    ['date=2024-03-15T08:00:00Z', 'a'],
    ['date=2024-03-15T09:00 01:00', 'a'],
    ['date=gt2024-03-15', 'bc'],
    ['date=ge2024-03-15', 'abc'],
    ['date=lt2024-03-31', 'ab'],
    ['date=sa2024-03-15', 'c'],
    ['date=eb2024-03-31', 'a'],
    ['_lastUpdated=gt2020', 'abc'],
    ['context-quantity=5', 'a'],
    ['context-quantity=5.0', ''],
    ['context-quantity=5.4|urn:ucum|a', 'a'],
    ['context-quantity=5.4||yr', 'a'],
    ['context-quantity=gt5.4', 'b'],
    ['context-quantity=ap5', 'a'],
    ['context=f', 'ab'],
    ['context-type-value=gender$f', 'a'],
    [`context-type-value=${usage}|focus$f`, 'b'],
    ['context-type-quantity=age$lt10', 'a'],
  ])('%s finds "%s", in SQL and in memory', async (query, expected) => {
    expect([await ids({ criteria: criteriaOf(query) }), inMemory(query)]).toEqual([expected, expected]);
  });

  test('compares a value that is too long for the index to its end', async () => {
    expect(await ids({ criteria: criteriaOf(`description=${long}c`) })).toBe('c');
  });

  test('SQL and memory agree on any text', () => {
    const names = fc.constantFrom(
      'title',
      'title:contains',
      'title:exact',
      'url:above',
      'url:contains',
      'identifier:not',
    );
    const pieces = fc.constantFrom(...'eEéÉv%_\'"?\0😀', 'urn:c', 'x\\|1', '\\\\', '\\,');
    const agree = async (name: string, text: string[]) => {
      const query = `${name}=${text.join('')}`;
      expect(await ids({ criteria: criteriaOf(query) })).toBe(inMemory(query));
    };
    return fc.assert(fc.asyncProperty(names, fc.array(pieces, { minLength: 1, maxLength: 3 }), agree), { seed: 1 });
  });

  test('sorts with missing values last, and counts beyond the page', async () => {
    const by = (name: string, descending: boolean) => ({ sort: [{ parameter: parameterNamed(name), descending }] });
    expect(await ids(by('title', false))).toBe('bac');
    expect(await ids(by('version', true))).toBe('bac');
    expect(await ids(by('date', true))).toBe('bca');
    const second = await store.search(shelf, { ...whole, offset: 1, count: 1 });
    expect(second).toMatchObject({ total: 3, page: [{ head: { id: 'b' } }] });
  });
});

test.each([
  ['date=2024-02-30', 'The search parameter date cannot take "2024-02-30"'],
  ['date=xx2024', 'The search parameter date cannot take "xx2024"'],
  ['context-quantity=five', 'Write gt5.4'],
  ['context-type-value=gender', 'a code, a $, and'],
  ['title:below=x', 'does not take the modifier :below. It takes :contains, :exact, :missing.'],
  ['title:missing=yes', 'true or false'],
])('%s is refused', (query, message) => {
  expect(() => criteriaOf(query)).toThrow(message);
});
