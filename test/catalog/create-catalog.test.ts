import { coreLayer } from '../../server/catalog/core/core-layer.js';
import { createCatalog } from '../../server/catalog/create-catalog.js';
import { entryFromResource, entryFromText } from '../../server/catalog/entry.js';
import { listDefinitions } from '../../server/catalog/list.js';
import { MemoryLayer } from '../../server/catalog/memory-layer.js';
import { uriOfOid } from '../../server/catalog/oid.js';
import { catalogOf, conceptMap } from './fixtures.js';

const url = 'http://example.org/cm';
const layerOf = (name, ...resources) =>
  new MemoryLayer(
    name,
    resources.map((one) => entryFromResource(one, name)),
  );

function model(element) {
  const elements = [{ path: 'Row' }, { path: `Row.${element}`, max: '1', type: [{ code: 'string' }] }];
  const facts = { url: 'http://example.org/Row', name: 'Row', type: 'Row', kind: 'logical' };
  return entryFromResource({ resourceType: 'StructureDefinition', ...facts, differential: { element: elements } });
}

describe('finding', () => {
  test('no version means the highest, and a version means that one or none', () => {
    const catalog = catalogOf(conceptMap(url, '1.10.0'), conceptMap(url, '1.9.0'), conceptMap(url, '1.9.2'));
    const versionOf = (canonical) => catalog.find('ConceptMap', canonical)?.version;
    expect([url, `${url}|1.9.0`, `${url}|1.9`, `${url}|1.x`, `${url}|1.9.1`, `${url}|1`].map(versionOf)).toEqual([
      '1.10.0',
      '1.9.0',
      '1.9.2',
      '1.10.0',
      undefined,
      undefined,
    ]);
  });

  test('the first layer wins even with a lower version, but a later one still answers for its own version', () => {
    const catalog = createCatalog('4.0', [
      layerOf('stored', conceptMap(url, '1')),
      layerOf('loaded', conceptMap(url, '2')),
    ]);
    expect(catalog.find('ConceptMap', url).origin).toBe('stored');
    expect(catalog.find('ConceptMap', `${url}|2`).origin).toBe('loaded');
  });

  test('a wildcard gives one entry for each URL, in order', () => {
    const catalog = catalogOf(
      ...[['b4to5', '1'], ['b4to5', '2'], ['a4to5'], ['a5to4']].map(([name, version]) =>
        conceptMap(`${url}/${name}`, version),
      ),
    );
    const found = catalog.matching('ConceptMap', `${url}/*4to5`);
    expect(found.map((entry) => [entry.url, entry.version])).toEqual([
      [`${url}/a4to5`, undefined],
      [`${url}/b4to5`, '2'],
    ]);
  });

  test('finding by URL never lists a layer', () => {
    const urls = jest.fn(() => []);
    const catalog = createCatalog('4.0', [{ name: 'stored', revision: () => 0, versions: () => [], urls }]);
    expect(catalog.types.find('http://hl7.org/fhir/StructureDefinition/bp').name).toBe('Observation');
    expect(urls).not.toHaveBeenCalled();
  });

  test('maps without a URL get entries that can be found and told apart', () => {
    const entries = ['a', 'b'].map((name) =>
      entryFromText(`group ${name}(source s, target t) { s.id -> t.id; }`, '4.0'),
    );
    const catalog = catalogOf().with(entries);
    expect(entries.map((entry) => catalog.find('StructureMap', entry.url).parsedMap().map.groups[0].name)).toEqual([
      'a',
      'b',
    ]);
  });
});

describe('changing', () => {
  test('types are new after a change of a StructureDefinition, and only then', () => {
    const layer = new MemoryLayer('loaded', [model('first')]);
    const catalog = createCatalog('4.0', [layer]);
    const { types, revision } = catalog;
    layer.add(entryFromResource(conceptMap(url)));
    expect(catalog.types).toBe(types);
    expect(catalog.revision).not.toBe(revision);
    layer.add(model('second'));
    expect(catalog.types.named('Row').elements.map(({ name }) => name)).toEqual(['second']);
  });

  test("a request's definitions hide the others for that request only", () => {
    const catalog = createCatalog('4.0', [new MemoryLayer('loaded', [model('kept')])]);
    expect(catalog.with([model('sent')]).types.named('Row').elements[0].name).toBe('sent');
    expect(catalog.types.named('Row').elements[0].name).toBe('kept');
    expect(catalog.with([entryFromResource(conceptMap(url))]).types).toBe(catalog.types);
  });

  test('definitions are listed by kind, and removed by version or all at once', () => {
    const layer = layerOf('loaded', ...['10', '9', '8'].map((version) => conceptMap(url, version)));
    const catalog = createCatalog('4.0', [layer]);
    const listed = () => listDefinitions(catalog, 'ConceptMap', ['loaded']).map(({ version }) => version);
    expect(listed()).toEqual(['8', '9', '10']);
    expect([layer.remove('ConceptMap', `${url}|9`), layer.remove('ConceptMap', `${url}|9`)]).toEqual([true, false]);
    expect(listed()).toEqual(['8', '10']);
    layer.remove('ConceptMap', url);
    expect(listed()).toEqual([]);
  });
});

describe('core definitions', () => {
  test.each([
    ['4.0', '4.0.1'],
    ['4.3', '4.3.0'],
    ['5.0', '5.0.0'],
  ])('%s has its own, without narrative', (release, version) => {
    const patient = createCatalog(release).find(
      'StructureDefinition',
      'http://hl7.org/fhir/StructureDefinition/Patient',
    );
    expect(patient.resource()).toMatchObject({ id: 'Patient', version, kind: 'resource' });
    expect(patient.resource()).not.toHaveProperty('text');
  });

  test('each summary and each resource belongs to its entry', () => {
    const summaries = coreLayer('4.0').summaries('ValueSet');
    expect(summaries.length).toBeGreaterThan(1000);
    const strays = summaries.filter(
      ({ entry, summary }) => summary.url !== entry.url || entry.resource().url !== entry.url,
    );
    expect(strays).toEqual([]);
  });

  test.each([
    ['2.16.840.1.113883.6.1', 'http://loinc.org'],
    ['urn:oid:2.16.840.1.113883.6.96', 'http://snomed.info/sct'],
    ['2.16.840.1.113883.6.8', 'http://unitsofmeasure.org'],
    ['2.16.840.1.113883.6.73', 'http://www.whocc.no/atc'],
    ['2.16.840.1.113883.6.59', 'http://hl7.org/fhir/sid/cvx'],
    ['2.16.840.1.113883.5.1', 'http://terminology.hl7.org/CodeSystem/v3-AdministrativeGender'],
    ['2.16.840.1.113883.4.6', undefined],
    ['2.51.1.3', undefined],
  ])('the OID %s is %s', (oid, uri) => expect(uriOfOid(oid)).toBe(uri));
});
