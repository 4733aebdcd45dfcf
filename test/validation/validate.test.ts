import { createCatalog } from '../../server/catalog/create-catalog.js';
import { entryFromResource } from '../../server/catalog/entry.js';
import { MemoryLayer } from '../../server/catalog/memory-layer.js';
import { treeFromJson } from '../../server/formats/read.js';
import { Node } from '../../server/model/node.js';
import { Types } from '../../server/model/types.js';
import { conformsTo, validateContent, validateTree } from '../../server/validation/validate.js';
import { base, catalogOf, issuesIn, observation, profile, containing } from './definitions.js';

const patient = (more) => ({ resourceType: 'Patient', ...more });
const bundle = (...entry) => ({ resourceType: 'Bundle', type: 'collection', entry });
const tree = (json, release = '4.0') => treeFromJson(json, { types: new Types(release), onIssue: () => undefined });
const named = profile('Named', 'Patient', { name: { min: 1 } });

describe.each(['4.0', '4.3', '5.0'])('FHIR %s', (release) => {
  const catalog = createCatalog(release);

  test('a valid resource has no issues', () => {
    const name = [{ id: 'first name', given: ['Ann'] }];
    expect(issuesIn(patient({ id: 'a', name, gender: 'female', birthDate: '2024-02-29' }), catalog)).toEqual([]);
  });

  test('every fault is reported in one pass', () => {
    const wrong = patient({
      id: 'a_b',
      birthdate: '2000',
      active: 'true',
      name: [{}, { family: '', period: { start: '2021', end: '2020' } }],
      gender: 'F',
      managingOrganization: { reference: 'Patient/1' },
      link: [{ type: 'refer' }],
    });
    expect(issuesIn(wrong, catalog)).toEqual(
      containing(
        'error Patient.id: "a_b" is not a valid id',
        'error Patient.birthdate: Patient has no element "birthdate"',
        'error Patient.active: "active" must be a JSON boolean',
        'error Patient.name[0]: ele-1',
        'error Patient.name[1].family: A value cannot be empty',
        'error Patient.name[1].period: per-1',
        'does not have "F". It has male, female, other, unknown.',
        'error Patient.managingOrganization: Patient.managingOrganization cannot refer to Patient',
        'error Patient.link[0].other: Patient.link.other is required.',
      ),
    );
  });
});

test.each([
  ['Date', '1900-02-29', '2000-02-29'],
  ['DateTime', '2020-01-01T10:00:00', '2020-01-01T10:00:00.5+14:00'],
  ['Instant', '2020-01-01', '2016-12-31T23:59:60Z'],
  ['Time', '24:00:00', '23:59:59'],
  ['Integer', 2 ** 31, -(2 ** 31)],
  ['Integer', 1.5, 0],
  ['PositiveInt', 0, 1],
  ['UnsignedInt', -1, 0],
  ['Code', 'a  b', 'a b'],
  ['Uri', 'a b', 'urn:a'],
  ['Oid', '1.2', 'urn:oid:1.2'],
  ['Base64Binary', 'AA=A', 'AAAA\nAA=='],
  ['String', 'a\u0001', 'a\tb'],
])('%s refuses %j and takes %j', (type, bad, good) => {
  const check = (value) =>
    issuesIn({ resourceType: 'Parameters', parameter: [{ name: 'a', [`value${type}`]: value }] });
  expect(check(bad)).toEqual(containing('is not a valid'));
  expect(check(good)).toEqual([]);
});

test('a required primitive may have only an extension', () => {
  const extension = [{ url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode: 'unknown' }];
  expect(issuesIn({ ...observation, status: undefined, _status: { extension } })).toEqual([]);
});

test('resources in Bundles, Parameters and contained are checked, with the profiles that they claim', () => {
  const claiming = patient({ id: 'p', meta: { profile: [named.url] } });
  const resource = { ...observation, contained: [claiming], subject: { reference: '#p' } };
  const parameters = { resourceType: 'Parameters', parameter: [{ name: 'a', resource: bundle({ resource }) }] };
  expect(issuesIn(parameters, catalogOf(named))).toEqual([
    'error Parameters.parameter[0].resource.entry[0].resource.contained[0].name: Patient.name is required (Named).',
  ]);
});

test('the type of a target is found in the Bundle or among the contained', () => {
  const fullUrl = 'urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0';
  const resource = {
    ...observation,
    contained: [patient({ id: 'p' })],
    encounter: { reference: fullUrl },
    device: { reference: '#p' },
  };
  expect(issuesIn(bundle({ fullUrl, resource: patient({}) }, { resource }))).toEqual(
    containing('encounter cannot refer to Patient', 'device cannot refer to Patient'),
  );
});

test('a reference must agree with itself, and a contained resource must be referred to', () => {
  const subject = { reference: 'Patient/1', type: 'Group' };
  const focus = [{ reference: 'Patinet/1' }, { reference: '#q' }];
  expect(issuesIn({ ...observation, contained: [patient({ id: 'p' })], subject, focus })).toEqual(
    containing('Nothing refers to the Patient #p.', 'both Patient and Group', 'names Patinet', 'focus[1]: ref-1'),
  );
});

test.each([
  ['<p xml:lang="fr">a</p>', []],
  ['<img src="a.png"/>', []],
  ['<p> </p>', ['txt-2']],
  ['<script>a</script>', ['It has the element <script>.']],
  ['<p onclick="a()">a</p>', ['It has the attribute onclick.']],
  ['<p>a', ['It is not well-formed']],
])('the narrative %s', (content, expected) => {
  const text = { status: 'generated', div: `<div xmlns="http://www.w3.org/1999/xhtml">${content}</div>` };
  expect(issuesIn(patient({ text }))).toEqual(containing(...expected));
});

test('a finding has its line, in JSON and in XML', () => {
  const lineOf = (data) => validateContent({ data }, catalogOf()).map(({ location }) => location.line);
  expect(lineOf('{\n"resourceType": "Patient",\n"gender": "x"\n}')).toEqual([3]);
  expect(lineOf('<Patient xmlns="http://hl7.org/fhir">\n<active value="yes"/>\n</Patient>')).toEqual([2]);
});

test('a missing element is a finding at the node that lacks it', () => {
  const root = tree({ resourceType: 'Observation', status: 'final' });
  expect(validateTree(root, catalogOf())).toEqual([expect.objectContaining({ path: 'Observation.code', node: root })]);
});

test('a profile that is not loaded is an error if asked for, and unchecked if only claimed', () => {
  const resource = patient({ meta: { profile: [named.url] } });
  expect(issuesIn(bundle({ resource }, { resource }), catalogOf(), [`${base}Gone`])).toEqual([
    'error Bundle: Cannot validate, since the profile Gone is not loaded.',
    'warning Bundle.entry[0].resource.meta.profile[0]: Not checked (2 places): the profile Named is not loaded.',
  ]);
});

test('a profile of another type is an error', () => {
  expect(issuesIn(observation, catalogOf(named), [named.url])).toEqual([
    'error Observation: Named is a definition of Patient, but this is Observation.',
  ]);
});

test('a tree is checked by the rules of its own release', () => {
  const encounter = { resourceType: 'Encounter', status: 'completed' };
  expect(validateTree(tree(encounter, '5.0'), createCatalog('4.0'))).toEqual([]);
  const messages = (release) =>
    validateTree(tree(encounter, release), createCatalog('5.0')).map(({ message }) => message);
  expect(messages('4.0')).toEqual(containing('does not have "completed"', 'Encounter.class is required'));
  expect(messages('3.0')).toEqual(containing('Not checked: of STU3'));
});

test('a change of a profile is seen at once', () => {
  const layer = new MemoryLayer('loaded', [entryFromResource(named)]);
  const catalog = createCatalog('4.0', [layer]);
  expect(conformsTo(tree(patient({ active: true })), named.url, catalog)).toBe(false);
  layer.add(entryFromResource(profile('Named', 'Patient', { active: { min: 1 } })));
  expect(conformsTo(tree(patient({ active: true })), named.url, catalog)).toBe(true);
});

test('conformsTo warns where its "yes" rests on something that it could not check', () => {
  const coded = profile('Coded', 'Patient', {
    maritalStatus: { binding: { strength: 'required', valueSet: `${base}gone` } },
  });
  const married = patient({ id: 'p', maritalStatus: { coding: [{ system: 'urn:s', code: 'M' }] } });
  const warnings = [];
  expect(conformsTo(tree(married), coded.url, catalogOf(coded), (message) => warnings.push(message))).toBe(true);
  expect(warnings).toEqual([expect.stringContaining(`could not check everything: the binding to ${base}gone`)]);
});

test("what could not be checked of a reference's target profile is reported", () => {
  const coded = profile('Coded', 'Patient', {
    maritalStatus: { binding: { strength: 'required', valueSet: `${base}gone` } },
  });
  const about = profile('About', 'Observation', {
    subject: { type: [{ code: 'Reference', targetProfile: [coded.url] }] },
  });
  const contained = [patient({ id: 'p', maritalStatus: { coding: [{ system: 'urn:s', code: 'M' }] } })];
  const instance = { ...observation, meta: { profile: [about.url] }, contained, subject: { reference: '#p' } };
  expect(issuesIn(instance, catalogOf(coded, about))).toEqual(containing(`Not checked: the binding to gone`));
});

test('identities that lead nowhere are warned of', () => {
  const uuid = 'urn:uuid:11111111-1111-4111-8111-111111111111';
  const instance = bundle(
    {
      fullUrl: '7',
      resource: patient({ identifier: [{ system: '1.2.3' }], managingOrganization: { reference: uuid } }),
    },
    { fullUrl: 'http://example.org/Patient/12', resource: patient({ id: '1' }) },
    { fullUrl: 'http://example.org/Patient/2', resource: patient({ id: '2' }) },
  );
  expect(issuesIn(instance, catalogOf())).toEqual(
    containing(
      'warning Bundle.entry[0].fullUrl: A fullUrl must be absolute',
      'warning Bundle.entry[0].resource.identifier[0].system: A system must be an absolute URI',
      'warning Bundle.entry[0].resource.managingOrganization: No entry of the Bundle has the fullUrl',
      'warning Bundle.entry[1].fullUrl: The fullUrl disagrees with its resource, which is Patient/1.',
    ),
  );
});

test.each([
  ['{"resourceType": "Patient", "deceased": true}', 'Add the type to its name, as in "deceasedBoolean".'],
  ['<Patient xmlns="http://hl7.org/fhir"><gender>male</gender></Patient>', 'Write <gender value="..."/>.'],
  ['<Patient xmlns="http://hl7.org/fhir"><extension><url value="urn:a"/></extension></Patient>', 'it is an attribute.'],
])('%s is told the right form', (data, advice) => {
  expect(validateContent({ data }, catalogOf()).map(({ message }) => message)).toContainEqual(
    expect.stringContaining(advice),
  );
});

test('conformsTo fails for a profile that is not loaded', () => {
  expect(() => conformsTo(tree(patient({})), named.url, catalogOf())).toThrow('is not loaded');
});

test.each([
  patient({ gender: ['male', 'female'] }),
  patient({ deceasedBoolean: true, deceasedDateTime: '2020' }),
  '<Patient xmlns="http://hl7.org/fhir"><gender value="male"/><gender value="female"/></Patient>',
])('two values in a single element are one error: %j', (instance) => {
  expect(issuesIn(instance)).toEqual(containing('takes one value'));
});

test('they are an error also in a tree that no strict reading has judged', () => {
  const findings = validateTree(tree(patient({ gender: ['male', 'female'] })), catalogOf());
  expect(findings).toMatchObject([{ message: 'Patient.gender has 2 items, but may have at most 1.' }]);
});

test('malformed URNs and references, and contained resources with one id, are warned of', () => {
  const organization = { resourceType: 'Organization', id: 'a', name: 'A' };
  const wrong = patient({
    contained: [organization, organization],
    identifier: [{ system: 'urn:oid:1.2.x' }, { system: 'urn:uuid:7' }, { system: 'urn:oid:1.2.3' }],
    generalPractitioner: [{ reference: 'Dr Who' }, { reference: '#a' }],
  });
  expect(issuesIn(wrong)).toEqual(
    containing(
      'warning Patient.contained[1]: Another contained resource has the id "a"',
      'warning Patient.identifier[0].system: "urn:oid:1.2.x" should be urn:oid: and numbers',
      'warning Patient.identifier[1].system: "urn:uuid:7" should be urn:uuid: and a UUID',
      'warning Patient.generalPractitioner[0]: A reference is a URL',
    ),
  );
});

test('a resource of an abstract type, which a map can create, is an error', () => {
  const root = new Node(new Types('4.0').core.get('DomainResource'));
  expect(validateTree(root, catalogOf())).toMatchObject([{ message: expect.stringContaining('is abstract') }]);
});
