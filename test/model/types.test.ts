import { coreTypes } from '../../server/model/core-types.js';
import { addChild, Node } from '../../server/model/node.js';
import { pathFinder, pathOf } from '../../server/model/path.js';
import { Types } from '../../server/model/types.js';

const typesWith = (...definitions) =>
  new Types('4.0', {
    find: (url) => definitions.find((definition) => definition.url === url),
    modelUrls: () => definitions.map(({ url }) => url),
  });

const model = (name, base, ...element) => ({
  url: `http://example.org/${name}`,
  name,
  type: name,
  kind: 'logical',
  baseDefinition: base,
  differential: { element: [{ path: name }, ...element] },
});

test('each release has its own elements', () => {
  const typesOfId = (release) =>
    coreTypes(release)
      .get('Patient')
      .element('id')
      .types.map(({ name }) => name);
  expect(typesOfId('4.0')).toEqual(['string']);
  expect(typesOfId('5.0')).toEqual(['id']);
  expect(coreTypes('3.0').get('Patient').element('animal')).toBeDefined();
  expect(coreTypes('4.0').get('Patient').element('animal')).toBeUndefined();
});

test('a content reference gives the very type that it points to', () => {
  const [item] = coreTypes('4.0').get('Questionnaire').element('item').types;
  expect(item.element('item').types).toEqual([item]);
});

test.each([
  ['5.0/StructureDefinition/Encounter', '5.0'],
  ['R4B/StructureDefinition/Encounter', '4.3'],
  ['StructureDefinition/Encounter|3.0.2', '3.0'],
])('%s gives the type of that release', (path, release) => {
  expect(typesWith().find(`http://hl7.org/fhir/${path}`).release).toBe(release);
});

test('a faulty model does not keep another from being found by its name', () => {
  const types = typesWith(model('Loop', 'http://example.org/Loop'), model('Row'));
  expect(types.named('Row').url).toBe('http://example.org/Row');
  expect(() => types.find('http://example.org/Loop')).toThrow('is its own base');
});

test('a model with only a differential inherits at every level', () => {
  const types = typesWith(
    model('Animal', 'http://hl7.org/fhir/StructureDefinition/Base', {
      path: 'Animal.tag',
      max: '*',
      type: [{ code: 'string' }],
    }),
    model(
      'Dog',
      'http://example.org/Animal',
      { path: 'Dog.owner', max: '1', type: [{ code: 'BackboneElement' }] },
      { path: 'Dog.owner.name', max: '1', type: [{ code: 'HumanName' }] },
    ),
  );
  const dog = types.find('http://example.org/Dog');
  expect(dog.elements.map(({ name, repeats }) => [name, repeats])).toEqual([
    ['tag', true],
    ['owner', false],
  ]);
  expect(dog.element('owner').types[0].elements.map(({ name }) => name)).toEqual([
    'id',
    'extension',
    'modifierExtension',
    'name',
  ]);
});

test('a definition that is its own base is an error', () => {
  const types = typesWith(model('A', 'http://example.org/B'), model('B', 'http://example.org/A'));
  expect(() => types.find('http://example.org/A')).toThrow('is its own base');
});

test('no definition hides a core type', () => {
  const url = 'http://hl7.org/fhir/StructureDefinition/CareTeam';
  expect(typesWith({ ...model('CareTeam'), url }).find(url)).toBe(coreTypes('4.0').get('CareTeam'));
});

test('a path names list positions and choices', () => {
  const core = coreTypes('4.0');
  const add = (parent, name, type) => addChild(parent, parent.type.element(name).index, new Node(core.get(type)));
  const patient = new Node(core.get('Patient'));
  add(patient, 'extension', 'Extension');
  const value = add(add(patient, 'extension', 'Extension'), 'value', 'code');
  expect(pathOf(value)).toBe('Patient.extension[1].valueCode');
  expect(pathFinder()(value)).toBe('Patient.extension[1].valueCode');
});
