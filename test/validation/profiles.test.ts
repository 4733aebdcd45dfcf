import {
  base,
  catalogOf,
  checker,
  core,
  issuesIn,
  logical,
  observation,
  profile,
  containing,
  valueSet,
} from './definitions.js';

const loinc = (code) => ({ system: 'http://loinc.org', code });
const ucum = (value, code) => ({ value, system: 'http://unitsofmeasure.org', code });
const invariant = (expression) => ({ constraint: [{ key: 'x-1', severity: 'error', human: 'Mine', expression }] });

test('a pattern may be added to, and a fixed value may not', () => {
  const concept = { coding: [loinc('1')] };
  const check = checker(
    profile('P', 'Observation', {
      code: { patternCodeableConcept: concept },
      method: { fixedCodeableConcept: concept },
    }),
  );
  const more = { coding: [loinc('2'), loinc('1')], text: 'x' };
  expect(check({ ...observation, code: more, method: concept })).toEqual([]);
  expect(check({ ...observation, code: { coding: [loinc('2')] }, method: { ...concept, text: 'x' } })).toEqual(
    containing('Observation.code must hold at least', 'Observation.method must be exactly'),
  );
});

test('a profile narrows cardinality and choices', () => {
  const check = checker(
    profile('P', 'Observation', {
      category: { max: '1' },
      'value[x]': { type: [{ code: 'Quantity' }] },
      note: { max: '0' },
    }),
  );
  const text = [{ text: 'a' }, { text: 'b' }];
  expect(check({ ...observation, category: text, valueString: 'a', note: text })).toEqual([
    'error Observation.category[1]: Observation.category has 2 items, but may have at most 1 (P).',
    'error Observation.valueString: Observation.value[x] cannot be of type string. It takes Quantity (P).',
    'error Observation.note[0]: Observation.note is not allowed (P).',
  ]);
});

test('lengths and bounds hold, across units', () => {
  const check = checker(
    profile('P', 'Observation', {
      'code.text': { maxLength: 2 },
      issued: { minValueInstant: '2020-01-01T00:00:00Z' },
      'value[x]': { type: [{ code: 'Quantity' }], maxValueQuantity: ucum(1, 'kg') },
    }),
  );
  expect(
    check({ ...observation, code: { text: '😀😀' }, issued: '2020-01-01T00:00:00Z', valueQuantity: ucum(900, 'g') }),
  ).toEqual([]);
  expect(
    check({
      ...observation,
      code: { text: 'abc' },
      issued: '2020-01-01T00:30:00+01:00',
      valueQuantity: ucum(1100, 'g'),
    }),
  ).toEqual(containing('has 3 characters', 'must be at least', 'must be at most'));
  expect(check({ ...observation, valueQuantity: ucum(1, 'm') })).toEqual(containing('Not checked'));
});

test('a required binding needs one coding from its value set, or is unchecked without the set', () => {
  const bound = profile('P', 'Observation', { code: { binding: { strength: 'required', valueSet: `${base}codes` } } });
  const check = checker(bound, valueSet('codes', 'http://loinc.org', ['1']));
  const coded = (...coding) => ({ ...observation, code: { coding } });
  expect(check(coded(loinc('2'), loinc('1')))).toEqual([]);
  expect(check(coded({ code: '1' }))).toEqual(containing('does not have "1" of no system'));
  expect(check(observation)).toEqual(containing('A code from the value set codes is required.'));
  expect(checker(bound)(coded(loinc('1')))).toEqual(
    containing('warning Observation.code: Not checked: the binding to codes'),
  );
});

test.each([
  ['family = %resource.id', []],
  ['family != %context.family', ['error Patient.name[0]: x-1: Mine.']],
  [`%resource.conformsTo('${core}Observation')`, ['x-1: Mine.']],
  ['nonsense(', ['Not checked: the invariant x-1']],
  [`family.memberOf('${base}gone')`, ['Not checked: the invariant x-1']],
  ["text = 'a'", ['gives neither true nor false']],
])('the invariant %s', (expression, expected) => {
  const check = checker(profile('P', 'Patient', { name: invariant(expression) }));
  expect(check({ id: 'a', name: [{ family: 'a' }] })).toEqual(containing(...expected));
});

test.each([{ min: 'abc' }, { min: { toString: 1 } }, { max: 'many' }, { maxLength: [] }])(
  'a profile with %j cannot be used, and so passes nothing',
  (rule) => {
    expect(checker(profile('P', 'Patient', { name: rule }))({})).toEqual(containing('error Patient: Cannot validate'));
  },
);

test('of several profiles for a type, one must fit', () => {
  const system = (name) => profile(name, 'Identifier', { system: { min: 1, fixedUri: `urn:${name}` } });
  const identifier = { type: [{ code: 'Identifier', profile: [`${base}A`, `${base}B`] }] };
  const check = checker(profile('P', 'Patient', { identifier }), system('A'), system('B'));
  expect(check({ identifier: [{ system: 'urn:B' }, { system: 'urn:C' }] })).toEqual(
    containing('error Patient.identifier[1].system'),
  );
});

test('a target that is at hand must fit the target profile', () => {
  const subject = { type: [{ code: 'Reference', targetProfile: [`${base}Named`] }] };
  const check = checker(profile('P', 'Observation', { subject }), profile('Named', 'Patient', { name: { min: 1 } }));
  expect(
    check({ ...observation, contained: [{ resourceType: 'Patient', id: 'p' }], subject: { reference: '#p' } }),
  ).toEqual(['error Observation.contained[0].name: Patient.name is required (Named).']);
});

describe('extensions', () => {
  const birthTime = { url: `${core}patient-birthTime`, valueDateTime: '2020' };
  const nationality = (part) => ({ url: `${core}patient-nationality`, extension: [part] });
  const check = (more) => issuesIn({ resourceType: 'Patient', ...more });

  test('one in its context, with its type, is valid', () => {
    const extension = [nationality({ url: 'code', valueCodeableConcept: { text: 'a' } })];
    expect(check({ extension, birthDate: '2020', _birthDate: { extension: [birthTime] } })).toEqual([]);
  });

  test.each([
    [{ extension: [birthTime] }, 'is not allowed on Patient. It may be on Patient.birthDate.'],
    [{ _birthDate: { extension: [{ url: birthTime.url, valueString: 'a' }] } }, 'cannot be of type string'],
    [{ extension: [nationality({ url: 'cod', valueString: 'a' })] }, 'has no part "cod". Did you mean "code"?'],
    [{ extension: [nationality({ url: 'code', valueString: 'a' })] }, 'It takes CodeableConcept'],
    [
      { modifierExtension: [{ url: `${core}patient-importance`, valueCodeableConcept: { text: 'a' } }] },
      'is not a modifier',
    ],
    [{ extension: [{ url: 'mine', valueString: 'a' }] }, 'must be absolute'],
    [{ extension: [{ url: `${base}gone`, valueString: 'a' }] }, 'Not checked: the extension gone is not loaded.'],
  ])('%j', (more, expected) => {
    expect(check(more)).toEqual(containing(expected));
  });

  test('a context may be an expression, and have an invariant', () => {
    const context = [{ type: 'fhirpath', expression: "Patient.name.where(use = 'old')" }];
    const until = profile(
      'until',
      'Extension',
      { url: { fixedUri: `${base}until` } },
      { context, contextInvariant: ['family != %extension.value'] },
    );
    const name = (use, family) => ({ use, family, extension: [{ url: until.url, valueString: 'b' }] });
    const patient = { resourceType: 'Patient', name: [name('old', 'a'), name('usual', 'a'), name('old', 'b')] };
    expect(issuesIn(patient, catalogOf(until))).toEqual(
      containing('name[1].extension[0]: until is not allowed', 'name[2].extension[0]: until is allowed only where'),
    );
  });
});

test('a logical model with a differential only is checked like any type', () => {
  const order = logical('Order', {
    kind: { min: 1, max: '1', type: [{ code: 'code' }], fixedCode: 'order' },
    line: { min: 1, max: '*', type: [{ code: 'BackboneElement' }], ...invariant('count < 10') },
    'line.count': { min: 1, max: '1', type: [{ code: 'positiveInt' }] },
    'line.line': { min: 0, max: '*', contentReference: '#Order.line' },
  });
  const check = (instance) => issuesIn(instance, catalogOf(order), [order.url]);
  expect(check({ kind: 'order', line: [{ count: 1, line: [{ count: 2 }] }] })).toEqual([]);
  expect(check({ kind: 'bill', line: [{ count: 0, line: [{ count: 11 }] }] })).toEqual(
    containing(
      'Order.kind must be "order"',
      'Order.line[0].count: "0" is not a valid positiveInt',
      'Order.line[0].line[0]: x-1',
    ),
  );
});

test("a regex is read in Java's dialect", () => {
  const withRegex = (valueString) =>
    checker(profile('Plain', 'Patient', { 'name.family': { extension: [{ url: `${core}regex`, valueString }] } }));
  const check = withRegex(String.raw`\A\p{Upper}\p{L}+\-[a-z']\z`);
  expect(check({ name: [{ family: "Aé-'" }] })).toEqual([]);
  expect(check({ name: [{ family: 'aé-c' }] })).toEqual(containing('"aé-c" does not match'));
  expect(withRegex('a{2,1}')({ name: [{ family: 'a' }] })).toEqual(
    containing('Not checked: the regex of Patient.name'),
  );
});

test('a fixed value of a choice has its type', () => {
  const check = checker(profile('Five', 'Observation', { 'value[x]': { fixedInteger: 5 } }));
  expect(check({ ...observation, valueInteger: 5 })).toEqual([]);
  expect(check({ ...observation, valueString: '5' })).toEqual(containing('must be 5 of type integer, but is "5"'));
});

test('a type that a closed choice does not take is one error', () => {
  const check = checker(profile('Measured', 'Observation', { valueQuantity: {}, 'valueQuantity.unit': { min: 1 } }));
  expect(check({ ...observation, valueString: 'a' })).toEqual(containing('cannot be of type string'));
});
