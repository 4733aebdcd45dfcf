import { createCatalog } from '../../server/catalog/create-catalog.js';
import { MemoryLayer } from '../../server/catalog/memory-layer.js';
import { programFor } from '../../server/pipeline/programs.js';
import { transform } from '../../server/pipeline/transform.js';
import { entryOf, header } from '../engine/harness.js';

const main = entryOf(`${header('main')} imports "http://example.org/part-*"
  group main(source s : Patient, target t : Patient) { s then part(s, t) "part"; s.id as i -> t.language = translate(i, 'urn:codes', 'code'); }`);
const part = (name, id) => entryOf(`${header(name)} group part(source s, target t) { s -> t.id = '${id}' "id"; }`);
const codes = (url, code) =>
  entryOf({ resourceType: 'ConceptMap', url, group: [{ element: [{ code: 'p', target: [{ code }] }] }] });

function setUp() {
  const layer = new MemoryLayer('loaded', [part('part-a', 'one'), codes('urn:codes', 'en')]);
  const catalog = createCatalog('4.0', [layer]);
  const run = () =>
    JSON.parse(
      Buffer.from(transform(catalog, main, [{ data: '{"resourceType":"Patient","id":"p"}' }]).body).toString(),
    );
  expect(run()).toMatchObject({ id: 'one', language: 'en' });
  return { layer, catalog, run };
}

test('the very next run sees an edited import, an edited concept map and a new match of a wildcard', () => {
  const { layer, run } = setUp();
  layer.add(part('part-a', 'two'));
  expect(run().id).toBe('two');
  layer.add(codes('urn:codes', 'de'));
  expect(run().language).toBe('de');
  layer.add(part('part-b', 'three'));
  expect(run).toThrow('ambiguous');
});

test('a change in something that a map does not use leaves it compiled', () => {
  const { layer, catalog } = setUp();
  const program = programFor(catalog, main, {});
  layer.add(part('other', 'x'));
  layer.add(codes('urn:other', 'x'));
  expect(programFor(catalog, main, {})).toBe(program);
});

test('a run that failed for a missing definition works once it is there', () => {
  const { layer, run } = setUp();
  layer.remove('StructureMap', 'http://example.org/part-a');
  expect(run).toThrow('There is no group "part"');
  layer.add(part('part-c', 'back'));
  expect(run().id).toBe('back');
});
