import { base, checker, core, observation, profile, containing, valueSet } from './definitions.js';

const by = (type, path, more = {}) => ({ slicing: { discriminator: [{ type, path }], rules: 'open', ...more } });
const identifiers = (...systems) => ({ identifier: systems.map((name) => ({ system: `urn:${name}` })) });

function bySystem(more) {
  return checker(
    profile('P', 'Patient', {
      identifier: by('value', 'system', more),
      'identifier:a': { min: 1, max: '1' },
      'identifier:a.system': { fixedUri: 'urn:a' },
      'identifier:b': {},
      'identifier:b.system': { fixedUri: 'urn:b' },
      'identifier:b.use': { max: '0' },
    }),
  );
}

test('a slice has its own cardinality and rules', () => {
  const check = bySystem({});
  expect(check(identifiers('c', 'b', 'a'))).toEqual([]);
  expect(check(identifiers('b'))).toEqual([
    'error Patient.identifier: The slice Patient.identifier:a is required (P).',
  ]);
  expect(check(identifiers('a', 'a'))).toEqual(containing('identifier[1]: The slice Patient.identifier:a has 2 items'));
  expect(check({ identifier: ['urn:a', 'urn:b'].map((system) => ({ system, use: 'old' })) })).toEqual(
    containing('identifier[1].use'),
  );
});

test.each([
  [{ rules: 'closed' }, ['a', 'b'], ['a', 'c'], 'must fit one of the slices a, b'],
  [{ ordered: true }, ['a', 'c', 'b'], ['b', 'a'], 'is of slice a, which must come before b'],
  [{ rules: 'openAtEnd' }, ['a', 'c'], ['c', 'a'], 'must come before the items of no slice'],
])('%j takes %j and refuses %j', (rules, good, bad, message) => {
  expect(bySystem(rules)(identifiers(...good))).toEqual([]);
  expect(bySystem(rules)(identifiers(...bad))).toEqual(containing(message));
});

const absent = `${core}data-absent-reason`;
const [hit, miss] = [
  { system: 'urn:a', code: '1' },
  { system: 'urn:a', code: '2' },
];

test.each([
  ['pattern', 'code', { '.code': { patternCodeableConcept: { coding: [hit] } } }, { code: { coding: [miss, hit] } }],
  [
    'value',
    'code.coding.code',
    { '.code': { patternCodeableConcept: { coding: [hit] } } },
    { code: { coding: [hit] } },
  ],
  [
    'value',
    'code',
    { '.code': { binding: { strength: 'required', valueSet: `${base}codes` } } },
    { code: { coding: [hit] } },
  ],
  ['pattern', 'code', { '.code.text': { min: 1, fixedString: 'a' } }, { code: { text: 'a' } }],
  [
    'value',
    'value.ofType(string)',
    { '.value[x]': { type: [{ code: 'string' }], fixedString: 'a' } },
    { valueString: 'a' },
  ],
  ['type', 'value', { '.value[x]': { type: [{ code: 'boolean' }] } }, { valueBoolean: true }],
  ['exists', 'interpretation', { '.interpretation': { min: 1 } }, { interpretation: [{ text: 'a' }] }],
  ['exists', 'value', { '.value[x]': { max: '0' } }, { valueString: undefined }],
  [
    'profile',
    'value',
    { '.value[x]': { type: [{ code: 'Quantity', profile: [`${core}SimpleQuantity`] }] } },
    { valueQuantity: { value: 1 } },
  ],
  [
    'value',
    `extension('${absent}').value`,
    {
      '.extension:why': { type: [{ code: 'Extension', profile: [absent] }] },
      '.extension:why.value[x]': { fixedCode: 'masked' },
    },
    { extension: [{ url: absent, valueCode: 'masked' }] },
  ],
])('a discriminator of type %s at %s', (type, path, rules, fitting) => {
  const below = Object.entries(rules).map(([step, one]) => [`component:s${step}`, one]);
  const sliced = profile('P', 'Observation', {
    component: by(type, path),
    'component:s': { min: 1, max: '1' },
    ...Object.fromEntries(below),
  });
  const check = checker(sliced, valueSet('codes', 'urn:a', ['1']));
  const other = { code: { coding: [miss] }, valueString: 'b' };
  expect(check({ ...observation, component: [other, { code: other.code, ...fitting }] })).toEqual([]);
  expect(check({ ...observation, component: [other] })).toEqual(
    containing('The slice Observation.component:s is required'),
  );
});

test('a discriminator of type position counts the items', () => {
  const check = checker(
    profile('P', 'Patient', {
      name: by('position', '$this'),
      'name:first': { min: 1, max: '1' },
      'name:first.family': { min: 1 },
      'name:rest': {},
    }),
  );
  expect(check({ name: [{ text: 'a' }, { text: 'b' }] })).toEqual(containing('Patient.name[0].family'));
});

test('a slice may be sliced again', () => {
  const check = checker(
    profile('P', 'Patient', {
      identifier: by('value', 'system'),
      'identifier:a': by('value', 'use'),
      'identifier:a.system': { fixedUri: 'urn:a' },
      'identifier:a/old': { min: 1 },
      'identifier:a/old.use': { fixedCode: 'old' },
    }),
  );
  expect(check({ identifier: [{ system: 'urn:a', use: 'old' }] })).toEqual([]);
  expect(check({ identifier: [{ system: 'urn:a' }, { system: 'urn:b', use: 'old' }] })).toEqual(
    containing('identifier:a/old is required'),
  );
});

describe('slices by the profile of a target', () => {
  const check = checker(
    profile('P', 'Observation', {
      hasMember: by('profile', 'resolve()'),
      'hasMember:noted': { min: 1, type: [{ code: 'Reference', targetProfile: [`${base}Noted`] }] },
    }),
    profile('Noted', 'Observation', { note: { min: 1 } }),
  );
  const withMember = (more) => ({
    ...observation,
    contained: [{ ...observation, id: 'm', ...more }],
    hasMember: [{ reference: '#m' }],
  });

  test('a near miss says what it lacks', () => {
    expect(check(withMember({}))).toEqual(
      containing('An item would fit but for this: Observation.note is required (Noted).'),
    );
  });

  test('a fault that has nothing to do with the profile is reported once', () => {
    expect(check(withMember({ note: [{ text: 'a' }], issued: 'x' }))).toEqual(containing('is not a valid instant'));
  });

  test('a target that is not at hand leaves the slices unchecked', () => {
    expect(check({ ...observation, hasMember: [{ reference: 'Observation/1' }] })).toEqual(
      containing('Not checked: the slices'),
    );
  });
});
