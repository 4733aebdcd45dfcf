import fc from 'fast-check';
import { jsonOutline } from '../../../server/workbench/text/json-outline.js';
import { splitPath } from '../../../server/workbench/text/outline.js';
import { xmlOutline } from '../../../server/workbench/text/xml-outline.js';

function at(text: string, path: string) {
  const mark = (text.startsWith('<') ? xmlOutline : jsonOutline)(text).find(splitPath(path).steps)?.mark;
  return mark && text.slice(mark.start, mark.end);
}

test('a path splits into its root, names and indexes', () => {
  expect(splitPath('$[0].`a.b \\` c`[12][0].d')).toEqual({ root: '$', steps: [0, 'a.b ` c', 12, 0, 'd'] });
});

describe('in JSON', () => {
  test.each([
    ['a value', '{"name": [{"given": ["A", "B"]}]}', 'Patient.name[0].given[1]', '"B"'],
    ['a decimal as written', '{"valueQuantity": {"value": 5.60}}', 'Observation.valueQuantity.value', '5.60'],
    ['the opening of an object', '{"subject": {"display": "A"}}', 'Observation.subject', '"subject": {'],
    ['a name with an escape', '{"a\\u0020b": 1}', '$.`a b`', '1'],
    ['an item after a null', '{"a": [null, 4]}', '$.a[0]', '4'],
    ['a lone value for a list', '{"given": "A"}', 'HumanName.given[0]', '"A"'],
    ['an extension of a primitive', '{"a": 1, "_a": {"extension": [{"url": "u"}]}}', 'X.a.extension[0].url', '"u"'],
    ['an item beside a twin', '{"a": [null, "B"], "_a": [{"id": "x"}, null]}', 'X.a[1]', '"B"'],
    ['the twin of a null', '{"a": [null, "B"], "_a": [{"id": "x"}, null]}', 'X.a[0].id', '"x"'],
    ['a plain name that looks like a twin', '{"_id": {"n": 1}, "id": {"n": 2}}', '$.id.n', '2'],
    ['nothing for what is absent', '{"a": [1]}', '$.a[1]', undefined],
  ])('finds %s', (_, text, path, expected) => {
    expect(at(text, path)).toBe(expected);
  });

  test('finds every value of any document', () => {
    const leaves = (value: unknown, steps: (string | number)[]): [(string | number)[], unknown][] => {
      if (typeof value !== 'object') return [[steps, value]];
      if (Array.isArray(value)) return value.flatMap((item, index) => leaves(item, [...steps, index]));
      return Object.entries(value ?? {}).flatMap(([name, item]) => leaves(item, [...steps, name]));
    };
    const property = fc.property(fc.json({ maxDepth: 4 }), fc.nat(2), (json, indent) => {
      const value = JSON.parse(json, (_, item) => item ?? false);
      const text = JSON.stringify(value, undefined, indent);
      const outline = jsonOutline(text);
      for (const [steps, leaf] of leaves(value, [])) {
        const mark = outline.find(steps)?.mark;
        expect(text.slice(mark?.start, mark?.end)).toBe(JSON.stringify(leaf));
      }
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('in XML', () => {
  const bundle = '<Bundle><entry><resource><Patient><active value="true"/></Patient></resource></entry></Bundle>';
  const name = '<name use="L">Dr <given>A</given><family>B</family><given>C</given></name>';

  test.each([
    ["a primitive's value", '<P><n><g value="A"/><g value="B"/></n></P>', 'P.n[0].g[1]', '"B"'],
    ['a value of an inner resource', bundle, 'Bundle.entry[0].resource.active', '"true"'],
    ['the opening of an element', bundle, 'Bundle.entry[0]', '<entry>'],
    ['an attribute', '<P><extension url="u"/></P>', 'P.extension[0].url', '"u"'],
    ['text, whatever the model calls it', '<r><n unit="g"> 5 &amp; 6 </n></r>', 'R.n.amount', '5 &amp; 6'],
    ['an element with a prefix', '<?xml version="1.0"?><!-- <x/> --><a:r><a:n>1</a:n></a:r>', 'R.n', '1'],
    ["an element of CDA's extensions", '<p><id a="1"/><sdtc:id a="2"/></p>', 'P.sdtcId[0].a', '"2"'],
    ['a member of a group with no tag', name, 'PN.item[3].given.xmlText', 'C'],
    ['a later member of a group with several', name, 'PN.item[0].family.xmlText', 'B'],
    ['text in such a group', name, 'PN.item[0].xmlText', 'Dr'],
    ['nothing for what is absent', bundle, 'Bundle.entry[1].resource.active', undefined],
  ])('finds %s', (_, text, path, expected) => {
    expect(at(text, path)).toBe(expected);
  });
});
