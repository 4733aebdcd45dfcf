import { createQuery } from '../../server/fhirpath/query.js';
import { ExactNumber } from '../../server/model/json.js';
import { conformsTo } from '../../server/validation/validate.js';
import { catalog, patient } from './evaluate.js';

const query = (text) => createQuery(text, { catalog, conformsTo });

test('values come as JSON, from parsed JSON, JSON text or XML', () => {
  expect(query('name[1] | active | multipleBirth').values(patient)).toEqual([patient.name[1], true, 1]);
  expect(query('a.b').values('{"a": [{"b": 1.50}]}')).toEqual([new ExactNumber('1.50')]);
  expect(query('gender').values('<Patient xmlns="http://hl7.org/fhir"><gender value="other"/></Patient>')).toEqual([
    'other',
  ]);
});

test('single, first and last fall back on a default', () => {
  const [family, city] = [query('name.family'), query('address.city')];
  expect([family.first(patient), family.last(patient), city.single(patient)]).toEqual(['Byron', 'Lovelace', undefined]);
  expect(city.first(patient, { default: 'none' })).toBe('none');
  expect(query('active.not()').single(patient, { default: true })).toBe(false);
  expect(() => family.single(patient)).toThrow('name.family matches 2 items');
});

test('exists, isEmpty and count look at the matches', () => {
  const given = query('name.given');
  expect([given.exists(patient), given.isEmpty(patient), given.count(patient)]).toEqual([true, false, 3]);
});

test('variables may differ from call to call', () => {
  const family = query('name.where(use in %uses).family');
  expect(family.values(patient, { variables: { uses: 'usual' } })).toEqual(['Lovelace']);
  expect(family.values(patient, { variables: { uses: ['usual', 'official'] } })).toEqual(['Byron', 'Lovelace']);
  expect(() => family.values(patient)).toThrow('There is no variable %uses.');
  expect(query('%other.multipleBirth + %n').single({}, { variables: { other: patient, n: 0.5 } })).toBe(1.5);
});

test('a type can be given, and a misspelt resourceType is pointed out', () => {
  expect(query('value.is(string)').values({ url: 'u', valueString: 'x' }, { type: 'Extension' })).toEqual([true]);
  const onIssue = jest.fn();
  expect(query('Patint.id').values({ resourceType: 'Patint', id: 'a' }, { onIssue })).toEqual(['a']);
  expect(onIssue.mock.calls[0][0].message).toContain('Did you mean "Patient"?');
});

test('conformsTo() asks the validator', () => {
  const conforms = query("conformsTo('http://hl7.org/fhir/StructureDefinition/Patient')");
  expect([conforms.single(patient), conforms.single({ ...patient, gender: 'f' })]).toEqual([true, false]);
});

test('a trace gives the count and types of each step', () => {
  expect(query("name.where(use = 'usual').given").trace(patient)).toEqual({
    values: ['Ada'],
    steps: [
      { step: 'name', offset: 0, runs: 1, count: 2, types: ['HumanName'] },
      { step: 'use', offset: 11, runs: 2, count: 2, types: ['code'] },
      { step: '=', offset: 15, runs: 2, count: 2, types: ['boolean'] },
      { step: 'where()', offset: 5, runs: 1, count: 1, types: ['HumanName'] },
      { step: 'given', offset: 26, runs: 1, count: 1, types: ['string'] },
    ],
  });
});

describe('an update', () => {
  test('replaces every match in a copy', () => {
    const before = structuredClone(patient);
    const { name } = query("name.given.where($this = 'Ada')").updateAll(patient, 'A.');
    expect(name.map(({ given }) => given)).toEqual([['Augusta', 'A.'], ['A.']]);
    expect(patient).toEqual(before);
  });

  test('keeps extensions, unknown elements and nulls', () => {
    const data = { ...patient, unknown: 1 };
    expect(query('birthDate').updateSingle(data, '1815')).toEqual({ ...data, birthDate: '1815' });
    expect(query('a[1].b').updateSingle({ a: [null, 1, { b: 2, c: null }] }, 'x')).toEqual({
      a: [null, 1, { b: 'x', c: null }],
    });
  });

  test('reaches choices, whole elements and the extensions of primitives', () => {
    expect(query('multipleBirth').updateSingle(patient, 2).multipleBirthInteger).toBe(2);
    expect(query('name[0]').updateSingle(patient, { text: 'Ada' }).name).toEqual([{ text: 'Ada' }, patient.name[1]]);
    expect(query('birthDate.extension.value').updateSingle(patient, 'Paris')).toMatchObject({
      birthDate: '1815-12-10',
      _birthDate: { extension: [{ valueString: 'Paris' }] },
    });
  });

  test.each([
    ['name.family', 'X', 'matches 2 items'],
    ['address.city', 'X', 'nothing to update'],
    ['id.upper()', 'X', 'computed value'],
    ['birthDate', 'soon', 'not a valid date'],
    ['active', 'true', 'not a valid boolean'],
    ['name[0]', { famly: 'X' }, 'famly'],
  ])('of %s to %j is refused', (text, value, message) => {
    expect(() => query(text).updateSingle(patient, value)).toThrow(message);
  });
});

test('an array as the input is a collection', () => {
  expect(query('aggregate($this + $total, 0)').single([1, 2, 3, 4, 5])).toBe(15);
  expect(
    query('where(a = 2).b | count()').values([
      { a: 1, b: 'x' },
      { a: 2, b: 'y' },
    ]),
  ).toEqual(['y', 2]);
  expect(query('where($this > 1)').updateAll([1, 2, 3], 0)).toEqual([1, 0, 0]);
});

test('double quotes hold a string, a date serves as text, and a variable may be named with its sign', () => {
  expect(query('name.where(use = "usual")."family"').values(patient)).toEqual(['Lovelace']);
  expect(query('birthDate.substring(0, 4)').single({ resourceType: 'Patient', birthDate: '1815-12-10' })).toBe('1815');
  expect(query('%zip').single(patient, { variables: { '%zip': '8001' } })).toBe('8001');
});

test.each([
  'value * 2',
  '-value',
  "value.toQuantity('g')",
  'value.toString()',
  "value >= 5 'mg'",
  'value.round()',
  'value.sum()',
  'value.lowBoundary()',
])('%s warns that it takes "< 5 mg" for 5 mg', (text) => {
  const warningsFor = (comparator) => {
    const valueQuantity = { value: 5, comparator, system: 'http://unitsofmeasure.org', code: 'mg' };
    const messages = [];
    query(text).values(
      { resourceType: 'Observation', valueQuantity },
      { onIssue: ({ message }) => messages.push(message) },
    );
    return messages;
  };
  expect(warningsFor('<')).toEqual([expect.stringContaining('comparator "<"')]);
  expect(warningsFor(undefined)).toEqual([]);
});

test('a null that moves the later items of an array warns, and one at the end does not', () => {
  const issues = [];
  const values = query('row').values('{"row": [1, null, null, 4, null]}', { onIssue: (issue) => issues.push(issue) });
  expect(values).toEqual([1, 4]);
  expect(issues).toMatchObject([{ severity: 'warning', location: { column: 13 } }]);
});
