import fc from 'fast-check';
import { indentJson } from '../../../server/workbench/text/indent-json.js';

test('lays out any JSON as JSON.stringify does', () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    expect(indentJson(JSON.stringify(value))).toBe(`${JSON.stringify(value, undefined, 2)}\n`);
  });
  fc.assert(property, { seed: 1 });
});

test('keeps digits and repeated names', () => {
  expect(indentJson('{"a":5.60,"a":[ ]}')).toBe('{\n  "a": 5.60,\n  "a": []\n}\n');
});

test('refuses what is not JSON, since it could not keep all of it', () => {
  expect(() => indentJson('{"a": 1 2}')).toThrow('Only well-formed JSON');
});
