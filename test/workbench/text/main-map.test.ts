import { mainMap } from '../../../server/workbench/text/main-map.js';

const model = { name: 'model.json', text: '{"resourceType": "StructureDefinition"}' };
const types = { name: 'types.fml', text: 'map "http://example.org/types" = "Types"' };
const base = { name: 'base.fml', text: `/// url = 'http://example.org/base'\nimports "http://example.org/types|1.0"` };
const top = { name: 'top.fml', text: `/// url = 'http://example.org/top'\nimports "http://example.org/base"` };

test('the main map is the one that no other imports', () => {
  expect(mainMap([model, types, base, top])).toBe(top);
});

test('definitions alone have none', () => {
  expect(mainMap([model])).toBeUndefined();
});

test('a wildcard imports the maps that it matches, but not its own', () => {
  const all = { name: 'all.fml', text: `/// url = 'http://example.org/all'\nimports "http://example.org/*"` };
  expect(mainMap([types, all])).toBe(all);
});
