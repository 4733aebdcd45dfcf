import { createCatalog } from '../../server/catalog/create-catalog.js';
import { entryFromResource } from '../../server/catalog/entry.js';
import { terminologyOf } from '../../server/catalog/terminology.js';
import { catalogOf } from './fixtures.js';

const system = 'http://example.org/animals';
const url = 'http://example.org/vs';
const snomed = 'http://snomed.info/sct';
const core = 'http://hl7.org/fhir/ValueSet/';
const legs = (valueInteger) => [{ code: 'legs', valueInteger }];
const animals = {
  resourceType: 'CodeSystem',
  url: system,
  version: '1',
  content: 'complete',
  concept: [
    { code: 'mammal', concept: [{ code: 'dog', display: 'Dog', property: legs(4), concept: [{ code: 'pug' }] }] },
    { code: 'cat', property: [{ code: 'parent', valueCode: 'mammal' }, ...legs(4)] },
    { code: 'bird', property: legs(2) },
  ],
};
const valueSet = (members, at = url) => ({ resourceType: 'ValueSet', url: at, ...members });
const including = (...include) => valueSet({ compose: { include } });
const listing = (from, ...codes) => ({ system: from, concept: codes.map((code) => ({ code })) });
const codesOf = (...resources) =>
  terminologyOf(catalogOf(animals, ...resources))
    .codes(url)
    ?.map(({ code }) => code);
const answer = (coding, ...resources) => terminologyOf(catalogOf(...resources)).memberOf(url, coding);
const unknown = (words) => ({ unknown: expect.stringContaining(words) });

test.each([
  ['concept', 'is-a', 'dog', ['dog', 'pug']],
  ['concept', 'descendent-of', 'mammal', ['dog', 'pug', 'cat']],
  ['concept', 'is-not-a', 'mammal', ['bird']],
  ['concept', 'generalizes', 'pug', ['mammal', 'dog', 'pug']],
  ['concept', 'child-of', 'mammal', ['dog', 'cat']],
  ['concept', 'descendent-leaf', 'mammal', ['pug', 'cat']],
  ['legs', '=', '4', ['dog', 'cat']],
  ['legs', 'exists', 'false', ['mammal', 'pug']],
  ['code', 'in', 'cat, bird', ['cat', 'bird']],
  ['code', 'not-in', 'cat,bird', ['mammal', 'dog', 'pug']],
  ['code', 'regex', '..g', ['dog', 'pug']],
  ['wings', '=', '2', undefined],
])('the filter %s %s %s gives %j', (property, op, value, codes) => {
  expect(codesOf(including({ system, filter: [{ property, op, value }] }))).toEqual(codes);
});

test('nested value sets are intersected within a rule, and excludes are taken away', () => {
  const pets = valueSet({ compose: { include: [listing(system, 'dog', 'cat', 'bird')] } }, `${url}/pets`);
  const mammals = { system, filter: [{ property: 'concept', op: 'is-a', value: 'mammal' }], valueSet: [pets.url] };
  expect(codesOf(pets, valueSet({ compose: { include: [mammals], exclude: [listing(system, 'cat')] } }))).toEqual([
    'dog',
  ]);
});

test('a code must be of the right system, if it has one, and in the right case, if that counts', () => {
  expect(answer({ code: 'dog' }, animals, including({ system }))).toBe(true);
  expect(answer({ system: snomed, code: 'dog' }, animals, including({ system }))).toBe(false);
  expect(answer({ code: 'DOG' }, animals, including({ system }))).toBe(false);
  expect(answer({ code: 'DOG' }, { ...animals, caseSensitive: false }, including({ system }))).toBe(true);
});

test('a whole expansion decides, and a part of one can only say yes', () => {
  const contains = [{ contains: [{ system: snomed, code: '1' }] }];
  const answers = (expansion) => ['1', '2'].map((code) => answer({ system: snomed, code }, valueSet({ expansion })));
  expect(answers({ contains })).toEqual([true, false]);
  expect(answers({ contains, total: 900 })).toEqual([true, unknown('whole expansion')]);
});

test('it says why it cannot know, and still answers what it can', () => {
  const mixed = including({ system: snomed }, listing(system, 'dog'));
  expect(answer({ system: snomed, code: '1' }, mixed)).toEqual(unknown(snomed));
  expect(answer({ system, code: 'dog' }, mixed)).toBe(true);
  expect(answer({ system, code: 'cat' }, mixed)).toBe(false);
  expect(answer({ code: 'dog' })).toEqual(unknown(`${url} is not loaded`));
  expect(answer({ code: 'dog' }, including({ valueSet: [url] }))).toEqual(unknown('includes itself'));
  expect(answer({ code: 'eel' }, { ...animals, content: 'fragment' }, including({ system }))).toEqual(
    unknown('only some'),
  );
  expect(answer({ code: 'eel' }, animals, including({ system, version: '2' }))).toEqual(unknown('Only version 1'));
});

test('a code is not called a member while an exclude cannot be told', () => {
  const compose = { include: [listing(system, 'dog')], exclude: [{ valueSet: [`${url}/absent`] }] };
  expect(answer({ system, code: 'dog' }, valueSet({ compose }))).toEqual(unknown('absent is not loaded'));
});

test.each([
  ['4.0', 'administrative-gender|4.0.1', 'female', 'F'],
  ['4.0', 'encounter-status|5.0.0', 'completed', 'finished'],
  ['4.0', 'mimetypes', 'application/fhir+json; charset=utf-8', 'pdf'],
  ['4.0', 'all-languages', 'de-CH', 'de_CH'],
  ['4.0', 'currencies', 'CHF', 'chf'],
  ['4.0', 'iso3166-1-2', 'GB', 'UK'],
  ['4.0', 'marital-status', 'UNK', 'married'],
  ['5.0', 'encounter-status', 'completed', 'finished'],
])('in %s, %s has %s and not %s', (release, name, member, other) => {
  const { memberOf } = terminologyOf(createCatalog(release));
  expect([member, other].map((code) => memberOf(core + name, { code }))).toEqual([true, false]);
});

test("R5 confirms v3 codes from R4's copy, which is too old to rule one out", () => {
  const { memberOf } = terminologyOf(createCatalog('5.0'));
  expect(['M', 'new'].map((code) => memberOf(`${core}marital-status`, { code }))).toEqual([
    true,
    unknown('v3-MaritalStatus'),
  ]);
});

test('answers and displays follow a change', () => {
  const catalog = catalogOf(animals, including({ system }));
  const { memberOf, display } = terminologyOf(catalog);
  expect([memberOf(url, { code: 'eel' }), display(system, 'dog')]).toEqual([false, 'Dog']);
  catalog.layers[0].add(entryFromResource({ ...animals, concept: [{ code: 'eel' }] }));
  expect([memberOf(url, { code: 'eel' }), display(system, 'dog')]).toEqual([true, undefined]);
});

test('a value set without inactive codes leaves out those that are retired', () => {
  const concept = [
    { code: 'dog' },
    { code: 'dodo', property: [{ code: 'status', valueCode: 'retired' }] },
    { code: 'moa', property: [{ code: 'inactive', valueBoolean: true }] },
  ];
  const codes = (inactive) =>
    codesOf({ ...animals, concept }, valueSet({ compose: { inactive, include: [{ system }] } }));
  expect([codes(false), codes(undefined)]).toEqual([['dog'], ['dog', 'dodo', 'moa']]);
});

test('contained value sets may name each other, also in a circle', () => {
  const part = (id, ...include) => ({ ...including(...include), id });
  const contained = [part('a', { valueSet: ['#b'] }), part('b', listing(system, 'dog'), { valueSet: ['#a'] })];
  const whole = { ...including({ valueSet: ['#a'] }), contained };
  expect(answer({ system, code: 'dog' }, whole)).toBe(true);
  expect(answer({ system, code: 'cat' }, whole)).toEqual(unknown('#a'));
});

test('a fragment of a code system cannot show that a code is no descendant', () => {
  const others = including({ system, filter: [{ property: 'concept', op: 'is-not-a', value: 'mammal' }] });
  const answers = ['dog', 'bird'].map((code) => answer({ system, code }, { ...animals, content: 'fragment' }, others));
  expect(answers).toEqual([false, unknown('only some')]);
});
