import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { createEngine, ExactNumber, SmelterError } from '../../server/index.js';
import { conceptMap, folderOf } from '../catalog/fixtures.js';
import { archiveOfPackage } from '../catalog/packages/fixtures.js';

const url = 'http://example.org/StructureMap/weight';
const mapOf = (unit) => `map "${url}" = "weight"
group main(source row, target o : Observation) {
  row -> o.status = 'final', o.code = cc('Weight') "fixed";
  row.kg as kg -> o.value = qty(kg, '${unit}');
}`;

test('a map runs on text, bytes or an object, and its result keeps the digits of a decimal', async () => {
  const map = (await createEngine()).compile(mapOf('kg'));
  expect(map.transform({ kg: 70 }).json().valueQuantity).toEqual({ value: 70, unit: 'kg' });
  expect(map.transform('{"kg":70.50}').json().valueQuantity.value).toEqual(new ExactNumber('70.50'));
  expect(map.transform(Buffer.from('{"kg":70.50}'), { format: 'xml' }).text()).toContain('<value value="70.50"/>');
  expect(map.transform([{ kg: 1 }, { kg: 2 }]).json()).toHaveLength(2);
});

test('a map that was compiled by its URL follows an edit, and fails once it is removed', async () => {
  const engine = await createEngine();
  expect(engine.add(mapOf('kg'))).toEqual([{ kind: 'StructureMap', url }]);
  const map = engine.compile(url);
  engine.add(mapOf('kilogram'));
  expect(map.transform({ kg: 1 }).json().valueQuantity.unit).toBe('kilogram');
  expect(engine.list('StructureMap')).toEqual([{ kind: 'StructureMap', url }]);
  expect(engine.remove('StructureMap', url)).toBe(true);
  expect(() => map.transform({ kg: 1 })).toThrow(SmelterError);
});

test('a map turns into a resource that runs the same', async () => {
  const engine = await createEngine({ fhirVersion: 'R5' });
  const resource = engine.compile(mapOf('kg')).toResource();
  expect(engine.transform(resource, { kg: 3 }).text()).toBe(engine.transform(mapOf('kg'), { kg: 3 }).text());
  expect(engine.compile(resource).toText()).toContain("qty(kg, 'kg')");
});

test('two engines share no definitions, and changing what get() gave changes nothing', async () => {
  const [one, other] = await Promise.all([createEngine(), createEngine()]);
  one.add(mapOf('kg'));
  expect(other.get('StructureMap', url)).toBeUndefined();
  const patient = 'http://hl7.org/fhir/StructureDefinition/Patient';
  one.get('StructureDefinition', patient).name = 'Changed';
  expect(other.snapshot(patient).name).toBe('Patient');
});

test('an engine checks maps, validates instances, gives models and evaluates FHIRPath', async () => {
  const engine = await createEngine();
  expect(engine.check(mapOf('kg').replace('o.status', 'o.statuss'))).toContainEqual(
    expect.objectContaining({ severity: 'error', location: expect.objectContaining({ line: 3 }) }),
  );
  expect(engine.check('group (')[0].severity).toBe('error');
  expect(engine.validate({ resourceType: 'Patient', gender: 'm' })).toContainEqual(
    expect.objectContaining({ severity: 'error', path: 'Patient.gender' }),
  );
  expect(engine.model('http://hl7.org/fhir/StructureDefinition/Patient').create({ id: 'a' })).toEqual({
    resourceType: 'Patient',
    id: 'a',
  });
  expect(engine.fhirpath('name.given').values({ resourceType: 'Patient', name: [{ given: ['Ida'] }] })).toEqual([
    'Ida',
  ]);
});

test('a wrong option is a usage error', async () => {
  await expect(createEngine({ fhirVersion: '6.0' })).rejects.toMatchObject({ kind: 'usage' });
});

test('using the engine alone loads neither Express nor SQLite', () => {
  const script = `
    import { createRequire } from 'node:module';
    import { createEngine } from 'fhir-smelter';
    (await createEngine()).transform(${JSON.stringify(mapOf('kg'))}, { kg: 1 });
    console.log(Object.keys(createRequire(import.meta.url).cache).join());`;
  const loaded = execFileSync(process.execPath, ['--input-type=module', '--eval', script], { encoding: 'utf8' });
  expect(loaded).toContain('fastest-levenshtein');
  expect(loaded).not.toMatch(/express|sqlite/);
});

test.each([
  [undefined, 'got undefined'],
  [Promise.resolve({ kg: 1 }), 'The input is a Promise'],
  [new Map([['kg', 1]]), 'a Map'],
  [{ kg: NaN }, '"kg" is NaN'],
  [{ rows: [{ kg: [1n] }] }, '"kg" is a BigInt'],
  [{ born: new Date('?') }, '"born" is an invalid Date'],
])('input %#, which JSON cannot hold, is refused and not read as empty', async (input, words) => {
  const map = (await createEngine()).compile(mapOf('kg'));
  expect(() => map.transform(input)).toThrow(words);
});

test('an ArrayBuffer is bytes, an ExactNumber keeps its digits, and a circle is a failure', async () => {
  const map = (await createEngine()).compile(mapOf('kg'));
  expect(map.transform(new TextEncoder().encode('{"kg":2}').buffer).json().valueQuantity.value).toBe(2);
  expect(map.transform([{ kg: new ExactNumber('2.0') }]).text()).toContain('"value":2.0');
  const circle = {};
  circle.self = circle;
  expect(() => map.transform(circle)).toThrow(SmelterError);
});

test.each([
  [{ validte: true }, 'Did you mean "validate"?'],
  [{ validate: 'yes' }, 'of the type boolean'],
  [{ format: 'yaml' }, '"json" or "xml"'],
  [{ limits: { maxDeph: 1 } }, 'Did you mean "maxDepth"?'],
  [{ format: undefined, limits: { maxDepth: undefined } }, 'depth limit of 500'],
])('the options %j are not passed over', async (options, words) => {
  const map = (await createEngine()).compile(mapOf('kg'));
  expect(() => map.transform('{"a":'.repeat(501) + 1 + '}'.repeat(501), options)).toThrow(words);
});

test('a misspelt element of an added definition is pointed out', async () => {
  const onIssue = jest.fn();
  (await createEngine({ onIssue })).add({ ...conceptMap(url), gruop: [] });
  expect(onIssue.mock.calls).toMatchObject([[{ severity: 'warning', message: expect.stringContaining('"gruop"') }]]);
});

test("structures are listed by their kind, and another release's core is at hand", async () => {
  const engine = await createEngine();
  for (const kind of ['logical', 'resource'])
    engine.add({ resourceType: 'StructureDefinition', url: `${url}/${kind}`, kind });
  expect(engine.list('StructureDefinition', { structureKind: 'logical' })).toMatchObject([{ url: `${url}/logical` }]);
  expect(() => engine.list('logical')).toThrow('no kind of definition');
  expect(engine.get('StructureDefinition', 'http://hl7.org/fhir/StructureDefinition/Patient|4.3.0').version).toBe(
    '4.3.0',
  );
  expect(engine.snapshot('http://hl7.org/fhir/R5/StructureDefinition/Patient').version).toBe('5.0.0');
  const encounter = engine.model('http://hl7.org/fhir/R5/StructureDefinition/Encounter');
  expect(encounter.create({ status: 'completed' }).status).toBe('completed');
});

test('a package is added, listed and removed', async () => {
  const folder = folderOf({ 'a.tgz': archiveOfPackage('example.a#1.0.0') });
  const engine = await createEngine({ cache: join(folder, 'cache'), offline: true });
  await engine.addPackage(join(folder, 'a.tgz'));
  expect([engine.listPackages(), engine.list('ConceptMap').length]).toEqual([['example.a#1.0.0'], 1]);
  expect(engine.removePackage('example.a#1.0.0')).toBe(true);
  expect([engine.listPackages(), engine.list('ConceptMap')]).toEqual([[], []]);
});
