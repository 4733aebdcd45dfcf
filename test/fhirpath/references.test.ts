import { catalogOf, runRules } from '../engine/harness.js';
import { evaluate, run } from './evaluate.js';

const person = (fullUrl, id, family, versionId?) => ({
  fullUrl,
  resource: { resourceType: 'Patient', id, ...(versionId && { meta: { versionId } }), name: [{ family }] },
});

function resolveAmong(entries, reference, fullUrl = 'http://a.example/fhir/Observation/o') {
  const observation = { fullUrl, resource: { resourceType: 'Observation', subject: { reference } } };
  return run('entry.resource.subject.resolve().name.family', {
    resourceType: 'Bundle',
    entry: [observation, ...entries],
  });
}

const entries = [
  person('http://b.example/fhir/Patient/1', '1', 'Elsewhere'),
  person('http://a.example/fhir/Patient/1', '1', 'Newer', '2'),
  person('http://a.example/fhir/Patient/1', '1', 'Older', '1'),
  person('urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0', '2', 'Unnamed'),
  person('http://b.example/fhir/Patient/3', '3', 'Stranger'),
];

test.each([
  ['Patient/1', 'Newer'],
  ['Patient/1/_history/1', 'Older'],
  ['http://b.example/fhir/Patient/1', 'Elsewhere'],
  ['urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0', 'Unnamed'],
  ['Patient/2', 'Unnamed'],
])('%s is found in the Bundle', (reference, family) => {
  expect(resolveAmong(entries, reference).values).toEqual([family]);
});

test.each([
  ['a patient of another server', 'Patient/3', undefined],
  ['a version that is absent', 'Patient/1/_history/9', undefined],
  ['an id that two servers have', 'Patient/1', 'urn:uuid:1'],
])('%s is not taken', (_, reference, from) => {
  expect(resolveAmong(entries, reference, from)).toMatchObject({
    values: [],
    warnings: [expect.stringContaining(reference)],
  });
});

test('contained resources find each other and their container', () => {
  const data = {
    resourceType: 'Patient',
    id: 'outer',
    contained: [
      { resourceType: 'Organization', id: 'ward', partOf: { reference: '#clinic' } },
      { resourceType: 'Organization', id: 'clinic', name: 'Clinic' },
      { resourceType: 'RelatedPerson', id: 'kin', patient: { reference: '#' } },
    ],
    managingOrganization: { reference: '#ward' },
  };
  expect(evaluate('managingOrganization.resolve().partOf.resolve().name', data)).toEqual(['Clinic']);
  expect(evaluate('contained.patient.resolve().id', data)).toEqual(['outer']);
});

test('a canonical URL gives the definition', () => {
  expect(evaluate('%`vs-administrative-gender`.resolve().name')).toEqual(['AdministrativeGender']);
});

test("a definition comes whole in its own release's shape, and warns of what no release has", () => {
  const group = [{ element: [{ code: 'a', target: [{ code: 'b', relationship: 'equivalent' }] }] }];
  const resolved = (more) =>
    run("'urn:m'.resolve().group.element.target.children()", undefined, {
      catalog: catalogOf([{ resourceType: 'ConceptMap', url: 'urn:m', status: 'draft', group, ...more }]),
    });
  expect(resolved({})).toMatchObject({ values: ['b', 'equivalent'], warnings: [] });
  expect(resolved({ colour: 'red' }).warnings).toContainEqual(expect.stringContaining('no element "colour"'));
});

test('resolve() finds what a map has contained in its target since the last look', () => {
  const contain = (id) => `src -> tgt.contained = create('Basic') as b, b.id = '${id}', b.language = 'l-${id}',
    tgt.link as l, l.other as o, o.reference = '#${id}', l.id = (o.resolve().language);`;
  expect(runRules(contain('a') + contain('b'), {}).json.link.map(({ id }) => id)).toEqual(['l-a', 'l-b']);
});
