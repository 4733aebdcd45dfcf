import { elementSteps } from '../../server/language/element-path.js';
import { parseMap, recoverMap } from '../../server/language/parse-map.js';

const header = "/// url = 'http://example.org/m'\n";
const inGroup = (rules) => `${header}group g(source s, target t) {\n${rules}\n}`;
const rules = (text) => parseMap(inGroup(text)).map.groups[0].rules;
const variable = (name) => ({ kind: 'variable', name });
const literal = (type, value) => ({ kind: 'literal', type, value });
const expression = (text) => ({ kind: 'expression', text });
const findings = (text) =>
  recoverMap(text).issues.map(({ location, message }) => `${location.line}:${location.column} ${message}`);

describe('the header', () => {
  test('in the old style takes its comments as the description, and /// lines after it', () => {
    const { map } = parseMap(
      '\ufeffmap "http://x" = "X"\r\n// One\r\n/// status = \'active\'\r\n// Two\r\ngroup g() {}',
    );
    expect(map).toMatchObject({ url: 'http://x', name: 'X', metadata: { status: 'active', description: 'One\nTwo' } });
  });

  test('sets any element, with the type and cardinality that it has in FHIR', () => {
    const { map } = parseMap(`/// url = "http://x" // no documentation
/// version = 1.0
/// experimental = 'true'
/// date = @2024-03-05
/// description = """
It's /* not */ "code"
"""
/// contact.name = 'Ann'
/// contact =
/// contact.telecom.rank = 2
/// jurisdiction =
/// jurisdiction.coding.code = 'CH'
group g() {}`);
    expect(map.version).toBe('1.0');
    expect(map.groups[0].documentation).toBeUndefined();
    expect(map.metadata).toEqual({
      status: 'draft',
      experimental: true,
      date: '2024-03-05',
      description: '\nIt\'s /* not */ "code"\n',
      contact: [{ name: 'Ann' }, { telecom: [{ rank: 2 }] }],
      jurisdiction: [{ coding: [{ code: 'CH' }] }],
    });
  });

  test('warns of a name that is no element, and parses on', () => {
    const text = `${header}/// titel = 'T'\ngroup g() {}`;
    expect(findings(text)).toEqual([
      '2:5 "titel" is no metadata of StructureMap, so this line is ignored. Did you mean "title"?',
    ]);
    expect(parseMap(text).map.groups).toHaveLength(1);
  });
});

test('declarations come in any order', () => {
  const { map } = parseMap(`${header}group g(source a : A.b, target b) extends h <<type+>> {};
    let k = (1 + 2);
    imports "http://x/*";
    uses 'http://y' alias Y as produced // why`);
  expect(map).toMatchObject({
    groups: [{ extends: 'h', typeMode: 'type-and-types', inputs: [{ type: 'A.b' }, { mode: 'target' }] }],
    constants: [{ name: 'k', value: '1 + 2' }],
    imports: [{ url: 'http://x/*' }],
    structures: [{ url: 'http://y', alias: 'Y', mode: 'produced', documentation: 'why' }],
  });
});

test('a concept map has a group for each pair of systems, and an element for each line', () => {
  const { map } = parseMap(`${header}conceptmap "#size" {
    prefix a = "urn:a" prefix b = "urn:b" prefix c = "urn:c"
    unmapped for a = provided
    a:1234-5 <= b:"X L" // roughly
    a:07-b:x
    a:gone --
    a:07 != c:y
  }`);
  const unmapped = { mode: 'provided' };
  expect(map.contained).toEqual([
    {
      ...{ resourceType: 'ConceptMap', id: 'size', status: 'draft' },
      group: [
        {
          ...{ source: 'urn:a', target: 'urn:b', unmapped },
          element: [
            { code: '1234-5', target: [{ code: 'X L', equivalence: 'wider', comment: 'roughly' }] },
            { code: '07', target: [{ code: 'x', equivalence: 'relatedto' }] },
            { code: 'gone', target: [{ equivalence: 'unmatched' }] },
          ],
        },
        {
          source: 'urn:a',
          target: 'urn:c',
          unmapped,
          element: [{ code: '07', target: [{ code: 'y', equivalence: 'disjoint' }] }],
        },
      ],
    },
  ]);
});

describe('a source', () => {
  test('takes every option', () => {
    expect(
      rules('s.a.b : string 0..* first default "x" as v where (a) and (b) check v.ok log (v);')[0].sources,
    ).toEqual([
      {
        ...{ context: 's', element: 'a.b', type: 'string', min: 0, max: '*', listMode: 'first', defaultValue: "'x'" },
        ...{ variable: 'v', condition: '(a) and (b)', check: 'v.ok', logMessage: 'v' },
      },
    ]);
  });

  test.each(["s.a + ' ' + s.b", "s.a.replace('-', '')", "'x'", 's.a[0]', '-1'])(
    'may be the expression %s',
    (element) => {
      expect(rules(`${element} as v -> t.a = v;`)[0].sources).toEqual([
        { context: '@expression', element, variable: 'v' },
      ]);
    },
  );

  test('may be a search', () => {
    expect(rules("search('Patient') as p;")[0].sources).toEqual([
      { context: '@search', element: "'Patient'", variable: 'p' },
    ]);
  });

  test('keeps a quoted name with a dot in one piece', () => {
    expect(elementSteps(rules('s.`4.5`."a-b" as v;')[0].sources[0].element)).toEqual(['4.5', 'a-b']);
  });
});

test.each([
  ['v', 'copy', [variable('v')]],
  ['"x"', 'copy', [literal('string', 'x')]],
  ['-1.50', 'copy', [literal('decimal', '-1.50')]],
  ['@2024-03', 'copy', [literal('date', '2024-03')]],
  ['s.b', 'evaluate', [expression('s.b')]],
  ['(a) + (b)', 'evaluate', [expression('(a) + (b)')]],
  ['now().toString()', 'evaluate', [expression('now().toString()')]],
  ['evaluate(v, name)', 'evaluate', [variable('v'), expression('name')]],
  ['append(v, true, s.b.first())', 'append', [variable('v'), literal('boolean', 'true'), expression('s.b.first()')]],
])('the value %s is the transform %s', (value, transform, parameters) => {
  expect(rules(`s -> t.a = ${value} as x share 'k' collate;`)[0].targets).toEqual([
    {
      context: 't',
      element: 'a',
      variable: 'x',
      transform,
      parameters,
      listModes: ['share', 'single'],
      listRuleId: 'k',
    },
  ]);
});

test('the simple form binds vvv and is named after its source, and a transform is not the simple form', () => {
  const [simple, other] = rules('s.value : string -> t.b; s.a -> t.id = uuid();');
  expect(simple).toMatchObject({ name: 'valueString', autoNamed: true, sources: [{ variable: 'vvv' }] });
  expect(simple.targets[0]).toMatchObject({ variable: 'vvv', transform: 'create', parameters: [] });
  expect(other.sources[0].variable).toBeUndefined();
});

test('a batch stands for a simple rule for each element', () => {
  expect(rules('s -> t: a, b "n";')).toEqual(rules('s.a -> t.a "na"; s.b -> t.b "nb";'));
});

test('no word is reserved', () => {
  const [rule] = rules('group.type as first -> source.div = where as share then then(first) { let.uses -> log.as; };');
  expect(rule).toMatchObject({ dependents: [{ name: 'then' }], rules: [{ name: 'uses' }] });
});

test('a comment belongs to the rule below it, or to the one that ends on its line', () => {
  const found = rules('// one\n/* two */ s.a -> t.a; // three\n/// four\ns.b -> t.b;');
  expect(found.map(({ documentation }) => documentation)).toEqual(['one\ntwo\nthree', 'four']);
});

test("the STU3 syntax gives the same map as today's", () => {
  const old = `${header}group for type+types Pet extends Base
    input "src" : Pet as source
    input tgt as target
    Pet.tag : for src.tag : string as t where t.n > 1 make tgt.label as l then {
      "inner rule" : for t where n = 1
      input : for t then G(t, l)
    }
  endgroup`;
  const current = `${header}group Pet(source src : Pet, target tgt) extends Base <<type+>> {
    src.tag : string as t where t.n > 1 -> tgt.label as l then {
      t where n = 1 "inner rule";
      t then G(t, l) "input";
    } "Pet.tag";
  }`;
  expect(parseMap(old).map).toEqual(parseMap(current).map);
});

test('every field has its place, and so has a stretch of an expression', () => {
  const parsed = parseMap(inGroup('  s.a as v where (v.use = 1) -> t.b = c(v, 2);'), 'm.fml');
  const [{ sources, targets }] = parsed.map.groups[0].rules;
  const textAt = ({ start, end }) => parsed.text().slice(start, end);
  expect(parsed.locate(targets[0], 'element')).toMatchObject({ file: 'm.fml', line: 3, column: 35 });
  expect(textAt(parsed.locate(sources[0], 'condition', { start: 2, end: 5 }))).toBe('use');
  expect(textAt(parsed.locate(targets[0], 'transform'))).toBe('c');
  expect(textAt(parsed.locate(targets[0].parameters[1]))).toBe('2');
});

describe('syntax errors', () => {
  test('are all found in one pass, and the sound rules are kept', () => {
    const text = `${header}uses "http://x" as sorce
group g(source s, target t) {
  s.a -> t.a
  s.b as -> t.b then {
    s.c -> ;
  };
  s.d -> t.d = 'open;
  s.e wher x -> t.e = 'e';
  s.f -> t.f;

group h(source s t, target t) {
  s.g -> t.g = c(;
}`;
    expect(findings(text)).toEqual([
      '2:20 Expected "source", "target", "queried" or "produced", but found "sorce". Did you mean "source"?',
      '4:13 Expected ";" at the end of the rule.',
      '5:10 Expected a variable name after "as", but found "->".',
      '6:12 Expected a target, such as tgt.element, but found ";".',
      "8:16 Expected a closing ' for the text that starts here.",
      '9:7 Expected "->", "as", "where", "check", "log", "then" or ";", but found "wher". Did you mean "where"?',
      '12:1 Expected "}" to close what line 3 opens, but found "group".',
      '12:18 Expected "," or ")" after an input, but found "t".',
      '13:18 Expected an expression, but found ";".',
    ]);
    expect(recoverMap(text).parsed.map.groups[0].rules.map(({ name }) => name)).toEqual(['a', 'f']);
  });

  test('show the file, the line and the place', () => {
    expect(() => parseMap(inGroup('  s.a => t.a;'), 'm.fml')).toThrow(
      /^m\.fml:3:8 error: .*\n {2}3 \| {3}s\.a => t\.a;\n {4}\| {8}\^$/,
    );
  });

  test('include an undeclared prefix and an empty text', () => {
    expect(findings(`${header}conceptmap "c" {\n a:x == a:y\n}`)).toEqual([
      '3:2 The prefix "a" is not declared. Add: prefix a = "url"',
    ]);
    expect(() => parseMap(' // nothing')).toThrow('Expected a map');
  });
});

test.each([
  ['-2147483648', 'integer'],
  ['-2147483649', 'decimal'],
  ['2147483648', 'decimal'],
])('the number %s is of type %s', (value, type) => {
  const { map } = parseMap(`group g(source s, target t) { s -> t.a = ${value}; }`);
  expect(map.groups[0].rules[0].targets[0].parameters).toEqual([{ kind: 'literal', type, value }]);
});

test('an STU3 rule may be named like an option of the rule before it', () => {
  const { map } = parseMap(`group g
    input s as source
    a : for s.a
    check : for s.b make t.b
    last.name : for s.c make t.c
      first
  endgroup`);
  const { rules } = map.groups[0];
  expect(rules.map(({ name }) => name)).toEqual(['a', 'check', 'last.name']);
  expect(rules.map(({ targets }) => targets[0]?.listModes)).toEqual([undefined, [], ['first']]);
});
