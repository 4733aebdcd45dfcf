import { mapFromResource } from '../../server/language/from-resource.js';
import { parseMap } from '../../server/language/parse-map.js';
import { printMap } from '../../server/language/print-map.js';
import { lostInText } from '../../server/language/text-losses.js';
import { mapToResource } from '../../server/language/to-resource.js';
import { ExactNumber } from '../../server/model/json.js';
import { validateContent } from '../../server/validation/validate.js';
import { stringifyJson } from '../../server/formats/json-text.js';
import { catalogOf } from '../engine/harness.js';

const header = "/// url = 'http://example.org/m'\n/// name = 'Mapping'\n";
const written = (rules, release) =>
  mapToResource(parseMap(`${header}group g(source s, target t) { ${rules} }`).map, release).group[0].rule;

const resourceWith = (rule, more = {}) => ({
  ...{ resourceType: 'StructureMap', url: 'http://example.org/m', name: 'Mapping', status: 'draft', ...more },
  group: [{ name: 'g', input: [{ name: 's', mode: 'source' }], rule: [{ name: 'r', ...rule }] }],
});
const through = (resource, ...releases) =>
  releases.reduce((one, release) => mapToResource(mapFromResource(one).map, release), resource);

test('R4 and R5 each get their own elements', () => {
  const rules = `s.a default ("x") as v where v = "y" -> t.b = qty(1.50, v) as w collate then h(v, 2);`;
  const target = {
    context: 't',
    element: 'b',
    variable: 'w',
    transform: 'qty',
    parameter: [{ valueDecimal: new ExactNumber('1.50') }, { valueId: 'v' }],
  };
  const source = { context: 's', element: 'a', variable: 'v', condition: "v = 'y'" };
  expect(written(rules, '5.0')).toEqual([
    {
      name: 'a',
      source: [{ ...source, defaultValue: "'x'" }],
      target: [{ ...target, listMode: ['single'] }],
      dependent: [{ name: 'h', parameter: [{ valueId: 'v' }, { valueInteger: 2 }] }],
    },
  ]);
  expect(written(rules, '4.0')).toMatchObject([
    {
      source: [{ ...source, defaultValueString: 'x' }],
      target: [{ ...target, contextType: 'variable', listMode: ['collate'] }],
      dependent: [{ variable: ['v', '2'], _variable: [null, { extension: [{ valueUrl: 'integer' }] }] }],
    },
  ]);
});

test('dotted paths and FHIRPath arguments are stored in steps that other engines run', () => {
  const [rule] = written('s.a.b as v -> t.c.d = append(v, s.e);', '5.0');
  expect(rule.source).toEqual([{ context: 's', element: 'a', variable: 'vvvStep1' }]);
  expect(rule.rule[0].source).toEqual([{ context: 'vvvStep1', element: 'b', variable: 'v' }]);
  expect(rule.rule[0].target).toEqual([
    { variable: 'vvvStep1', transform: 'evaluate', parameter: [{ valueString: 's.e' }] },
    { context: 't', element: 'c', variable: 'vvvStep2' },
    { context: 'vvvStep2', element: 'd', transform: 'append', parameter: [{ valueId: 'v' }, { valueId: 'vvvStep1' }] },
  ]);
});

test.each(['4.0', '4.3', '5.0'])('a map with all that %s lacks is valid there', (release) => {
  const { map } = parseMap(`${header}/// copyrightLabel = 'Ours'
    conceptmap "c" { prefix s = "urn:s" prefix t = "urn:t" unmapped for s = provided
      s:a = t:a
      s:b --
    }
    let k = 1;
    group g(source s, target t) {
      s.a + 'x' default (k + 1) -> t.b.c;
      s.a.b as v -> t.d = toDate(v), t.e = @2024-03, t.f = '', t.g = translate(v, '#c') then g('x', t);
    }`);
  const issues = validateContent({ data: stringifyJson(mapToResource(map, release)) }, catalogOf([], release), {});
  expect(issues.filter(({ severity }) => severity === 'error')).toEqual([]);
});

test('a ballot resource is read, and what no later release has survives', () => {
  const source = [{ required: true, context: 's', contextType: 'type', element: 'a' }];
  const ballot = resourceWith({ source }, { requirements: 'Why', useContext: [{ text: 'Adults' }] });
  const resource = through(ballot, '5.0', '4.0');
  expect(resource).toMatchObject({ purpose: 'Why', useContext: [{ valueCodeableConcept: { text: 'Adults' } }] });
  expect(Object.keys(resource.group[0].rule[0].source[0])).toEqual(['context', 'element', 'extension']);
  expect(mapFromResource(resource).map.groups[0].rules[0].sources[0].extra).toEqual({
    required: true,
    contextType: 'type',
  });
});

test('ids, extensions and typed defaults survive another release, and FML says that it cannot hold them', () => {
  const extension = [{ url: 'http://example.org/e', valueString: 'x' }];
  const rule = {
    id: 'r1',
    _name: { extension },
    source: [{ context: 's', element: 'a', defaultValueCoding: { code: 'x' } }],
  };
  expect(through(resourceWith(rule), '5.0', '4.0').group[0].rule).toEqual([{ name: 'r', ...rule }]);
  expect(lostInText(mapFromResource(resourceWith(rule)).map).map((path) => path.replace(/.*rule\[0]\./, ''))).toEqual([
    'id',
    '_name',
    'source[0].extension',
  ]);
});

test('a contained concept map changes its shape with the release, and goes into FML whole', () => {
  const target = [
    { code: 'x', display: 'X', equivalence: 'equal', dependsOn: [{ property: 'urn:p', system: 'urn:v', value: 'v' }] },
    { code: 'y', equivalence: 'wider' },
  ];
  const group = {
    source: 'urn:s',
    sourceVersion: '2',
    target: 'urn:t',
    element: [{ code: 'a', target }],
    unmapped: { mode: 'other-map', url: 'urn:o' },
  };
  const contained = [{ resourceType: 'ConceptMap', id: 'c', status: 'draft', sourceUri: 'urn:vs', group: [group] }];
  const r5 = through(resourceWith({ source: [{ context: 's' }] }, { contained }), '5.0');
  expect(r5.contained[0]).toMatchObject({
    sourceScopeUri: 'urn:vs',
    group: [
      {
        source: 'urn:s|2',
        unmapped: { otherMap: 'urn:o' },
        element: [{ target: [{ relationship: 'equivalent' }, { relationship: 'source-is-narrower-than-target' }] }],
      },
    ],
  });
  expect(mapToResource(parseMap(printMap(mapFromResource(r5).map)).map, '4.0').contained).toEqual(contained);
});

test('the call that some engines add to the simple form is dropped', () => {
  const resource = resourceWith({
    source: [{ context: 's', element: 'a', variable: 'vvv' }],
    target: [{ context: 't', element: 'b', variable: 'vvv', transform: 'create' }],
    dependent: [{ name: 'DefaultMappingGroupAnonymousAlias', variable: ['vvv', 'vvv'] }],
  });
  expect(mapFromResource(resource).text()).toContain('s.a -> t.b "r";');
});

test.each([
  [
    { source: [{ context: 's', conditon: 'a' }] },
    'source[0].conditon is no element of a StructureMap in any release. Did you mean "condition"?',
  ],
  [{ source: [{ context: 's', listMode: 'second' }] }, 'source[0].listMode is "second", but must be one of'],
  [{ source: [{ context: 5 }] }, 'source[0].context must be a string.'],
  [
    { source: [{ context: 's' }], target: [{ transform: 'copy', parameter: [{ valueInteger: 'x' }] }] },
    'valueInteger is no valid integer.',
  ],
  [{}, 'StructureMap.group[0].rule[0].source is required.'],
])('%j is refused with its path', (rule, message) => {
  expect(() => mapFromResource(resourceWith(rule))).toThrow(message);
});

test('only a ballot may have the list mode share in a source, where it does nothing', () => {
  const read = (more) => mapFromResource(resourceWith({ source: [{ context: 's', listMode: 'share', ...more }] }));
  expect(read({ required: true }).map.groups[0].rules[0].sources[0].listMode).toBeUndefined();
  expect(() => read({})).toThrow('listMode is "share"');
});
