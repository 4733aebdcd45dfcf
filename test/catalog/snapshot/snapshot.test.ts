import { entryFromResource } from '../../../server/catalog/entry.js';
import { generateSnapshot, withSnapshot } from '../../../server/catalog/snapshot/snapshot.js';
import { catalogOf } from '../fixtures.js';

const core = 'http://hl7.org/fhir/StructureDefinition/';
const own = 'http://example.org/';
const typed = (...codes) => codes.map((code) => ({ code }));
const slicing = { discriminator: [{ type: 'value', path: 'system' }], rules: 'open' };

/** `elements` are by id; paths and slice names follow from that. */
function define(name, baseDefinition, elements, more = {}) {
  const element = Object.entries(elements).map(([id, rest]) => ({
    id,
    path: id.replace(/:[^.]+/g, ''),
    sliceName: /:([^.]+)$/.exec(id)?.[1],
    ...rest,
  }));
  return {
    resourceType: 'StructureDefinition',
    url: own + name,
    derivation: 'constraint',
    baseDefinition,
    differential: { element },
    ...more,
  };
}

function elementsOf(definition, ...others) {
  return generateSnapshot(definition, catalogOf(definition, ...others)).snapshot.element;
}

function outline(pattern, ...definitions) {
  const elements = elementsOf(...definitions).filter(({ id }) => pattern.test(id));
  return elements.map(({ id, min, max, type = [] }) =>
    `${id} ${min}..${max} ${type.map(({ code }) => code.split('.').at(-1)).join('|')}`.trim(),
  );
}

test('a profile inherits through profiles that have no snapshot either, and walks into data types', () => {
  const parent = define('parent', `${core}Patient`, { 'Patient.name': { min: 1, constraint: [{ key: 'own-1' }] } });
  const child = define('child', parent.url, { 'Patient.name': { max: '1' }, 'Patient.name.family': { min: 1 } });
  expect(outline(/name(\.(family|given))?$/, child, parent)).toEqual([
    'Patient.name 1..1 HumanName',
    'Patient.name.family 1..1 string',
    'Patient.name.given 0..* string',
    'Patient.contact.name 0..1 HumanName',
  ]);
  const name = elementsOf(child, parent).find(({ id }) => id === 'Patient.name');
  expect([name.base.max, name.constraint.map(({ key }) => key)]).toEqual(['*', ['ele-1', 'own-1']]);
});

test('a slice starts with what holds for every item, and a reslice follows its slice', () => {
  const profile = define('sliced', `${core}Patient`, {
    'Patient.identifier': { min: 2, slicing },
    'Patient.identifier.value': { min: 1 },
    'Patient.identifier:a': { max: '3' },
    'Patient.identifier:b': { min: 1, max: '1' },
    'Patient.identifier:a/old': {},
  });
  expect(outline(/identifier[^.]*(\.value)?$/, profile)).toEqual(
    [' 2..*', ':a 0..3', ':a/old 0..3', ':b 1..1'].flatMap((rest) => [
      `Patient.identifier${rest} Identifier`,
      `Patient.identifier${rest.split(' ')[0]}.value 1..1 string`,
    ]),
  );
});

test('a differential without ids is placed by its order', () => {
  const profile = define('old', `${core}Patient`, {
    'Patient.identifier': { id: undefined, slicing },
    'Patient.identifier:a': { id: undefined },
    'Patient.identifier:a.system': { id: undefined, min: 1 },
    'Patient.active': { id: undefined, min: 1 },
  });
  expect(outline(/system|active/, profile)).toEqual([
    'Patient.identifier:a.system 1..1 uri',
    'Patient.active 1..1 boolean',
  ]);
});

test("an extension's slice gets its slicing, its maximum and its children from the extension", () => {
  const profile = define('extended', `${core}Patient`, {
    'Patient.extension:place': { type: [{ code: 'Extension', profile: [`${core}patient-birthPlace`] }] },
    'Patient.extension:place.value[x].country': { min: 1 },
  });
  expect(outline(/:place($|.*(\]|country)$)/, profile)).toEqual([
    'Patient.extension:place 0..1 Extension',
    'Patient.extension:place.value[x] 1..1 Address',
    'Patient.extension:place.value[x].country 1..1 string',
  ]);
  expect(elementsOf(profile).find(({ id }) => id === 'Patient.extension').slicing.discriminator).toEqual([
    { type: 'value', path: 'url' },
  ]);
});

test.each([
  ['a renamed choice rules out the other types', { 'Patient.deceasedBoolean': {} }, '4.0.1', '0..1 boolean'],
  ['in R5 it does not', { 'Patient.deceasedBoolean': {} }, '5.0.0', '0..1 boolean|dateTime'],
  ['nor does a type slice', { 'Patient.deceased[x]:deceasedBoolean': {} }, '4.0.1', '0..1 boolean|dateTime'],
  ['unless it is required', { 'Patient.deceased[x]:deceasedBoolean': { min: 1 } }, '4.0.1', '1..1 boolean'],
])('%s', (_, elements, fhirVersion, expected) => {
  expect(outline(/deceased/, define('choice', `${core}Patient`, elements, { fhirVersion }))).toEqual([
    `Patient.deceased[x] ${expected}`,
    expect.stringMatching(/^Patient.deceased\[x\]:deceasedBoolean .\.\.1 boolean$/),
  ]);
});

test('an element whose type is narrowed gains the children of that type, and keeps its constraints', () => {
  const profile = define('narrowed', `${core}Observation`, {
    'Observation.value[x].id': { min: 1 },
    'Observation.value[x]:valueQuantity.unit': { min: 1 },
  });
  expect(outline(/valueQuantity\.(id|unit)/, profile)).toEqual([
    'Observation.value[x]:valueQuantity.id 1..1 String',
    'Observation.value[x]:valueQuantity.unit 1..1 string',
  ]);
});

test('slices that would multiply without end are refused', () => {
  const paths = Array.from({ length: 30 }, (_, at) => `Patient${'.extension'.repeat(30 - at)}:a`);
  const profile = define('huge', `${core}Patient`, Object.fromEntries(paths.map((id) => [id, {}])));
  expect(() => elementsOf(profile)).toThrow('more than 50000 elements');
});

test('a content reference is unfolded as far as it is constrained', () => {
  const profile = define('nested', `${core}Questionnaire`, { 'Questionnaire.item.item.text': { min: 1 } });
  expect(outline(/item\.(item|text)$/, profile)).toEqual([
    'Questionnaire.item.text 0..1 string',
    'Questionnaire.item.item 0..* BackboneElement',
    'Questionnaire.item.item.text 1..1 string',
    'Questionnaire.item.item.item 0..*',
  ]);
});

test("a logical model has its base's elements under its own name, and then its own", () => {
  const logical = { kind: 'logical', derivation: 'specialization' };
  const row = define(
    'Row',
    `${core}Base`,
    { Row: {}, 'Row.key': { min: 1, max: '1', type: typed('string') } },
    logical,
  );
  const order = define(
    'Order',
    row.url,
    {
      'Order.line': { max: '*', type: typed('Element') },
      'Order.line.amount': { type: typed('decimal') },
    },
    logical,
  );
  expect(outline(/./, order, row)).toEqual([
    'Order 0..*',
    'Order.key 1..1 string',
    'Order.line 0..* Element',
    'Order.line.id 0..1 String',
    'Order.line.extension 0..* Extension',
    'Order.line.amount 0..1 decimal',
  ]);
});

test('a profile with the URL of its core base is made from the core type', () => {
  const profile = define('', `${core}CareTeam`, { 'CareTeam.name': { min: 1 } }, { url: `${core}CareTeam` });
  expect(outline(/\.name/, profile)).toEqual(['CareTeam.name 1..1 string']);
});

test.each([
  [define('a', `${own}absent`, {}), `its base ${own}absent is not loaded`],
  [define('a', `${own}a`, {}), 'is its own base'],
  [
    define('a', `${core}Patient`, { 'Patient.birthdate': {} }),
    'no element "birthdate" there. Did you mean "birthDate"?',
  ],
  [define('a', `${core}Patient`, { 'Person.name': {} }), 'constrains Person, but its base defines Patient'],
])('what cannot be made is explained: %#', (profile, message) => expect(() => elementsOf(profile)).toThrow(message));

test('a snapshot is made once, and again after its base has changed', () => {
  const parent = (min) => define('parent', `${core}Patient`, { 'Patient.name': { min } });
  const child = define('child', `${own}parent`, {});
  const catalog = catalogOf(parent(1));
  const minimum = () => withSnapshot(child, catalog).snapshot.element.find(({ id }) => id === 'Patient.name').min;
  expect(withSnapshot(child, catalog)).toBe(withSnapshot(child, catalog));
  expect(minimum()).toBe(1);
  catalog.layers[0].add(entryFromResource(parent(2)));
  expect(minimum()).toBe(2);
});
