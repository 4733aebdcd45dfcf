import { inspectResource, readResource, writeResource } from '../../server/formats/resource.js';
import { refusal } from './trees.js';

const conceptMap = (target) => ({
  resourceType: 'ConceptMap',
  status: 'draft',
  group: [{ element: [{ target: [target] }] }],
});
const r4Map = conceptMap({ equivalence: 'equal' });
const r5Map = conceptMap({ relationship: 'equivalent' });
const throughXml = (resource) =>
  readResource({ data: writeResource(resource, { release: '4.0', format: 'xml' }) }, '4.0');

test('the own release is tried first', () => {
  expect(inspectResource(r4Map, '4.3')).toEqual({ shape: '4.3', issues: [] });
  expect(inspectResource(r5Map, '4.0')).toEqual({ shape: '5.0', issues: [] });
});

test('each nested resource has its own shape', () => {
  const entry = [r4Map, r5Map, { resourceType: 'ActorDefinition' }].map((resource) => ({ resource }));
  const bundle = { resourceType: 'Bundle', entry, issues: { resourceType: 'OperationOutcome' } };
  expect(throughXml(bundle)).toEqual(bundle);
});

test('nesting does not multiply the shapes that are tried', () => {
  let bundle: object = r5Map;
  for (let level = 0; level < 40; level++) bundle = { resourceType: 'Bundle', issues: bundle };
  expect(throughXml(bundle)).toEqual(bundle);
});

test('a StructureMap may mix releases and ballots', () => {
  const inner = {
    source: [{ required: true, contextType: 'variable', defaultValueString: 'a' }],
    dependent: [{ variable: ['a'], parameter: [{ valueId: 'b' }] }],
  };
  const map = {
    resourceType: 'StructureMap',
    requirements: 'a',
    useContext: [{ coding: [{ code: 'b' }] }],
    group: [{ rule: [{ rule: [inner] }] }],
  };
  expect(throughXml(map)).toEqual(map);
});

test('what no shape can read is refused with its path', () => {
  const data = JSON.stringify({ resourceType: 'Bundle', entry: [{ resource: conceptMap({ cod: 'a' }) }] });
  expect(refusal(() => readResource({ data }, '4.0'))).toMatchObject({
    kind: 'unreadable',
    path: 'Bundle.entry[0].resource.group[0].element[0].target[0].cod',
    message: expect.stringContaining('has no element "cod". Did you mean "code"?'),
  });
});

test('improper forms come back mended, and a missing element is a warning', () => {
  const data = '{"resourceType":"ConceptMap","experimental":"true"}';
  const resource = readResource({ data }, '4.0');
  expect(resource).toEqual({ resourceType: 'ConceptMap', experimental: true });
  expect(inspectResource(resource, '4.0').issues).toMatchObject([{ severity: 'warning', code: 'required' }]);
});
