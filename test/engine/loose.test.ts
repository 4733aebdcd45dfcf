import { run, runMap } from './harness.js';

const loose = (rules, source, target = 'tgt', options = {}) =>
  runMap(`group main(source src, target ${target}) {\n${rules}\n}`, [source], options);
const patient = (rules, source) => ({ ...loose(rules, source, 'tgt : Patient').json, resourceType: undefined });

test('untyped JSON keeps its types, digits, lists and empty values', () => {
  const source = '{"n":1.50,"s":"1","b":false,"one":["x"],"gone":null,"deep":{"e":"","o":{},"l":[],"m":[[1],[2]]}}';
  expect(loose('src -> tgt: n, s, b, one, gone, deep;', source).text).toBe(source.replace('"gone":null,', ''));
});

test('__proto__ is an ordinary key', () => {
  const source = '{"__proto__":{"constructor":1}}';
  expect(loose('src.`__proto__` -> tgt.`__proto__`;', source).text).toBe(source);
});

test('a second write makes a list, and so does an item of a list, but not what is written inside it', () => {
  const rules = `src.a -> tgt.both; src.b -> tgt.both;
    src.rows as r -> tgt.items as i, i.kind = 'row' then { r.id -> i.key; };
    src.rows first as r -> tgt.head.key = (r.id); src.a -> tgt.head.a;`;
  expect(loose(rules, { a: 1, b: 2, rows: [{ id: 'x' }] }).json).toEqual({
    both: [1, 2],
    items: [{ kind: 'row', key: 'x' }],
    head: { key: 'x', a: 1 },
  });
});

test('dotted targets fill one item until its element is taken', () => {
  const rules = 'src.first -> tgt.name.given; src.last -> tgt.name.family; src.born -> tgt.name.family;';
  expect(patient(rules, { first: ['Ida', 'Mae'], last: 'Ash', born: 'Elm' }).name).toEqual([
    { family: 'Ash', given: ['Ida', 'Mae'] },
    { family: 'Elm' },
  ]);
});

test('the name of an element is a variable, and a bare source is copied', () => {
  const rules = `src.mail -> tgt.telecom as mail then { mail -> mail.value; 'email' -> mail.system; };`;
  expect(patient(rules, { mail: 'a@example.org' })).toEqual({ telecom: [{ system: 'email', value: 'a@example.org' }] });
});

test('an untyped object is copied into a type by name', () => {
  const { json, messages } = loose('src.who -> tgt.name;', { who: { family: 'Ash', givn: 'Ida' } }, 'tgt : Patient');
  expect(json.name).toEqual([{ family: 'Ash' }]);
  expect(messages[0]).toContain('no element "givn", so it was left out of the copy. Did you mean "given"?');
});

test('a quoted condition is an expression in a loose run, and a true string in a standard one', () => {
  const rule = `src.gender where("$this = 'male'") -> tgt.active = true;`;
  expect(patient(rule, { gender: 'other' })).toEqual({});
  expect(run(rule, { gender: 'other' })).toEqual({ active: true });
});

test('a quoted condition that does not parse fails at its line, even with nothing to test', () => {
  expect(() => patient(`src.sex where("$this = 'M')") -> tgt.gender = 'male';`, {})).toThrow(
    /^3:\d+ error: The quoted condition does not parse/,
  );
});

test('"not exists()" fires once for an absent element, at any depth', () => {
  const rule = 'src.a.b where("not exists()") -> tgt.active = true;';
  expect(patient(rule, {})).toEqual({ active: true });
  expect(patient(rule, { a: { b: 0 } })).toEqual({});
});

test('a rule name is a default value only in the dialect', () => {
  const rule = 'src.state -> tgt.state "not-done yet";';
  expect(loose(rule, {}).json).toEqual({});
  expect(loose(rule, {}, 'tgt', { dialect: 'fhircraft' }).json).toEqual({ state: 'not-done yet' });
});

test('an array is one run for each record, and a failure names the record', () => {
  const rule = 'src.on -> tgt.active;';
  const each = (records) => loose(rule, records, 'tgt : Patient').json;
  expect(each([{ on: true }, {}])).toEqual([{ resourceType: 'Patient', active: true }, { resourceType: 'Patient' }]);
  expect(each([])).toEqual([]);
  expect(() => each([{ on: true }, { on: 'maybe' }])).toThrow('at $[1].on');
});

test('a bare source in a standard run writes nothing', () => {
  expect(run('src.gender as g then { g -> tgt.gender "bare"; };', { gender: 'male' })).toEqual({});
});
