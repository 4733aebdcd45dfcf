import { failureOf, run, runMap, runRules } from './harness.js';

const phone = { system: 'phone', value: '555' };
const work = { system: 'email', value: 'work@example.org' };
const home = { system: 'email', value: 'home@example.org' };
const telecom = [phone, work, home];

test.each([
  ['first', [work]],
  ['last', [home]],
  ['not_first', [home]],
  ['not_last', [work]],
])('%s picks among the items that pass where', (mode, expected) => {
  const rule = `src.telecom ${mode} as t where system = 'email' -> tgt.telecom = t;`;
  expect(run(rule, { telecom })).toEqual({ telecom: expected });
});

test('only_one takes none or one, and fails on two', () => {
  const rule = 'src.telecom only_one as t -> tgt.telecom = t;';
  expect(run(rule, {})).toEqual({});
  expect(run(rule, { telecom: [phone] })).toEqual({ telecom: [phone] });
  expect(() => run(rule, { telecom })).toThrow('only_one, but has 3 items');
});

test('a cardinality is checked before where', () => {
  const rule = "src.telecom 1..2 as t where system = 'phone' -> tgt.telecom = t;";
  expect(() => run(rule, { telecom })).toThrow('must have 1..2 items, but has 3');
  expect(() => run(rule, {})).toThrow('but has 0');
});

test('a default is FHIRPath, and is used only for an absent element', () => {
  const rule = "src.gender default ('un' + 'known') as g -> tgt.gender = g;";
  expect(run(rule, {})).toEqual({ gender: 'unknown' });
  expect(run(rule, { gender: 'male' })).toEqual({ gender: 'male' });
});

test('a type filter is exact, and a suffixed name picks one choice', () => {
  const extension = [
    { url: 'a', valueString: 'text' },
    { url: 'b', valueCode: 'code' },
  ];
  const expected = { name: [{ text: 'text' }] };
  expect(run('src.extension.value : string as v -> tgt.name.text = v;', { extension })).toEqual(expected);
  expect(run('src.extension.valueString as v -> tgt.name.text = v;', { extension })).toEqual(expected);
});

test('a failed check names the map, group, rule, position and source item', () => {
  const failure = failureOf(() =>
    run(`src.telecom as t check (system = 'phone') -> tgt.telecom = t "phones";`, { telecom }),
  );
  expect(failure).toMatchObject({
    kind: 'failed',
    rule: { map: 'http://example.org/test', group: 'main', rule: 'phones' },
    location: { line: 3 },
    path: 'Patient.telecom[1]',
  });
});

test('log reports each item and drops nothing', () => {
  const result = runRules("src.telecom as t log ('saw ' + t.system) -> tgt.active = true;", { telecom: [phone, work] });
  expect(result.messages).toEqual(['saw phone', 'saw email']);
  expect(result.warningCount).toBe(0);
});

test('a later source that starts from an earlier one stays with its item', () => {
  const name = [
    { family: 'A', given: ['a'] },
    { family: 'B', given: ['b'] },
  ];
  const rule = 'src.name as n, n.given as g -> tgt.name as t, t.text = (g + n.family);';
  expect(run(rule, { name })).toEqual({ name: [{ text: 'aA' }, { text: 'bB' }] });
});

test('independent sources fire for each combination', () => {
  const rule = 'src.name as n, src.telecom as t -> tgt.name.text = (n.text + t.system);';
  expect(run(rule, { name: [{ text: 'x' }], telecom: [phone, work] }).name).toEqual([
    { text: 'xphone' },
    { text: 'xemail' },
  ]);
  expect(run(rule, { telecom })).toEqual({});
});

test('a rule that reads the list that it adds to fires only for the items that were there', () => {
  const rules = 'src.telecom as t -> tgt.telecom = t; tgt.telecom as t -> tgt.telecom = t "again";';
  expect(run(rules, { telecom: [phone, work] }).telecom).toEqual([phone, work, phone, work]);
});

test('a condition on the output judges every item before the first is written', () => {
  expect(run('src.telecom as t where tgt.telecom.empty() -> tgt.telecom = t;', { telecom })).toEqual({ telecom });
});

test('value on a primitive is its text, and nothing if it has only extensions', () => {
  const rule = 'src.birthDate.value as v -> tgt.extension as e, e.value = v;';
  expect(run(rule, { birthDate: '1970-01' })).toEqual({ extension: [{ valueString: '1970-01' }] });
  expect(run(rule, { _birthDate: { id: 'x' } })).toEqual({});
});

test('an expression as the source fires once for each result', () => {
  expect(run('src.name.given.select(upper()) -> tgt.name.text;', { name: [{ given: ['a', 'b'] }] }).name).toEqual([
    { text: 'A' },
    { text: 'B' },
  ]);
});

test('a constant may be a context, is hidden by a variable, and cannot depend on itself', () => {
  const more = "let codes = 'a' | 'b'; let loop = loop + 1;";
  expect(run('codes as c -> tgt.name.text = c;', {}, { more }).name).toEqual([{ text: 'a' }, { text: 'b' }]);
  expect(run('src.id as codes -> tgt.id = codes;', { id: 'own' }, { more })).toEqual({ id: 'own' });
  expect(() => run('src -> tgt.id = loop "id";', {}, { more })).toThrow('"loop" depends on itself');
});

test('a search fails when it is reached, and an unknown context suggests a variable', () => {
  expect(() => run("search('Patient') as p -> tgt.id = 'x' \"search\";")).toThrow('cannot search');
  expect(() => run('scr.id as v -> tgt.id = v;')).toThrow('no variable "scr". Did you mean "src"?');
});

test('several inputs bind in order, and several results come as Parameters', () => {
  const text = `group main(source a : Patient, target x : Person, source b : Basic, target y : Device) {
    a.id -> x.id; b.id -> y.id;
  }`;
  expect(
    runMap(text, [
      { resourceType: 'Patient', id: '1' },
      { resourceType: 'Basic', id: '2' },
    ]).json.parameter,
  ).toEqual([
    { name: 'x', resource: { resourceType: 'Person', id: '1' } },
    { name: 'y', resource: { resourceType: 'Device', id: '2' } },
  ]);
  expect(() => runMap(text, [{ resourceType: 'Patient' }])).toThrow('takes 2 sources (a, b), but was given 1');
});

test('input that the model does not know is counted as dropped', () => {
  expect(runRules('src.id -> tgt.id;', { id: 'a', colour: 'red' }).warningCount).toBe(1);
});
