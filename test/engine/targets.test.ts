import { documentModels } from '../formats/document-model.js';
import { failureOf, run, runRules } from './harness.js';

const name = [{ family: 'Ash', given: ['Ida', 'Mae'] }];
const note = { extension: [{ url: 'http://example.org/note', valueString: 'kept' }] };

test('a repeating element gets a new item, and a single one is used again', () => {
  const rules = `src -> tgt.name as a, a.text = 'one', tgt.name as b, b.text = 'two',
    tgt.maritalStatus as c, c.text = 'wed', tgt.maritalStatus = create('CodeableConcept') as d, d.id = 'm' "all";`;
  expect(run(rules)).toEqual({ name: [{ text: 'one' }, { text: 'two' }], maritalStatus: { id: 'm', text: 'wed' } });
});

test('overwriting keeps the last value and the extensions, and warns', () => {
  const rules = `src -> tgt.gender = 'male' as g, g.id = 'g', tgt.gender = 'other' "twice";`;
  const { json, messages } = runRules(rules, {});
  expect(json).toMatchObject({ gender: 'other', _gender: { id: 'g' } });
  expect(messages).toEqual(['The element holds one value, so "male" was overwritten with "other".']);
});

test('a rule that names its source and gives its target no value warns of the item that it drops', () => {
  const { json, issues } = runRules('src.name as n -> tgt.name;', { name });
  expect(json.name).toBeUndefined();
  expect(issues).toMatchObject([{ message: expect.stringContaining('"name" no value'), path: 'Patient.name[0]' }]);
});

test('a complex value replaces the children of a single element, and its variable stays valid', () => {
  const rules = `src.maritalStatus as m -> tgt.maritalStatus as t, t.id = 'old', tgt.maritalStatus = m, t.id = 'new';`;
  const { json, warningCount } = runRules(rules, { maritalStatus: { text: 'wed' } });
  expect(json.maritalStatus).toEqual({ id: 'new', text: 'wed' });
  expect(warningCount).toBe(1);
});

test('a choice holds one value, named after its type', () => {
  const { json, warningCount } = runRules(`src -> tgt.deceased = true, tgt.deceased = @2020-01-02 "both";`, {});
  expect(json).toEqual({ resourceType: 'Patient', deceasedDateTime: '2020-01-02' });
  expect(warningCount).toBe(1);
});

test.each([
  ["e.value = 'x'", { valueString: 'x' }],
  ['e.value = 1.50', { valueDecimal: 1.5 }],
  ["e.valueCode = 'x'", { valueCode: 'x' }],
  ["e.value = cast('7', 'positiveInt')", { valuePositiveInt: 7 }],
  ["e.valueQuantity as q, q.value = '+07.5'", { valueQuantity: { value: 7.5 } }],
])('%s', (target, expected) => {
  expect(run(`src -> tgt.extension as e, ${target} "choice";`)).toEqual({ extension: [expected] });
});

test('a choice takes a value as its base type, or a text as the one type that it can be', () => {
  const options = { to: 'Observation' };
  expect(run('src.gender as g -> tgt.value = g;', { gender: 'male' }, options)).toEqual({ valueString: 'male' });
  expect(run(`src -> tgt.effective = '2020-01-02' "when";`, {}, options)).toEqual({ effectiveDateTime: '2020-01-02' });
});

test('a value that a choice does not allow is written, with a warning', () => {
  const { json, messages } = runRules(`src -> tgt.value = 1.5 "value";`, {}, { to: 'Observation' });
  expect(json.valueDecimal).toBe(1.5);
  expect(messages[0]).toContain('but was given a decimal');
});

test('a choice with no type is an error that says what to do', () => {
  expect(() => run('src -> tgt.deceased as d "choice";')).toThrow("Say which, with = create('boolean')");
});

test('the target decides the JSON type, and text that cannot be of it fails', () => {
  expect(run(`src -> tgt.active = 'true', tgt.id = 12 "types";`)).toEqual({ id: '12', active: true });
  expect(() => run(`src -> tgt.active = 'yes' "types";`)).toThrow('"yes" cannot be stored as boolean');
  expect(() => run(`src -> tgt.multipleBirthInteger = '1.5' "types";`)).toThrow('cannot be stored as integer');
});

test('assigning a primitive leaves its extensions out and says so; the simple form keeps them', () => {
  const source = { gender: 'male', _gender: note };
  const { json, issues } = runRules('src.gender as g -> tgt.gender = g;', source);
  expect(json._gender).toBeUndefined();
  expect(issues).toMatchObject([{ severity: 'warning', path: 'Patient.gender' }]);
  expect(run('src.gender -> tgt.gender;', source)).toEqual(source);
});

test('a copy into another type matches children by name, and reports the rest', () => {
  const { json, issues } = runRules('src.name as n -> tgt.address = n;', {
    name: [{ text: 'Ida Ash', family: 'Ash' }],
  });
  expect(json.address).toEqual([{ text: 'Ida Ash' }]);
  expect(issues).toMatchObject([{ path: 'Patient.name[0].family' }]);
});

test('writing through the result of an expression never changes the input', () => {
  const rules = `src -> (src.name.first()) as n, n.text = 'changed', tgt.name = n "change"; src.name as n -> tgt.name = n;`;
  expect(run(rules, { name }).name).toEqual([{ ...name[0], text: 'changed' }, name[0]]);
  expect(() => run(`src -> src.id = 'x' "write";`)).toThrow('cannot write to its input');
});

test('writing through an expression on the output changes the output', () => {
  const rules = `src -> tgt.name.text = 'a', (tgt.name.first()) as n, n.use = 'old' "change";`;
  expect(run(rules)).toEqual({ name: [{ use: 'old', text: 'a' }] });
});

test('several results fill a list, and are an error for a single element', () => {
  expect(run('src -> tgt.name as n, n.given = (src.name.given) "all";', { name }).name).toEqual([
    { given: ['Ida', 'Mae'] },
  ]);
  expect(() => run('src -> tgt.id = (src.name.given) "all";', { name })).toThrow(
    'Patient.id takes one value, but was given 2',
  );
});

test('what depends on an empty result is skipped and reported', () => {
  const { json, messages } = runRules(
    `src -> tgt.id = (src.id) as i, tgt.language = append('x', i), tgt.active = true "id";`,
    {},
  );
  expect(json).toEqual({ resourceType: 'Patient', active: true });
  expect(messages).toEqual(['The variable "i" is empty, so append() wrote nothing.']);
});

test('first and last keep their ends whatever comes later, and only one rule may claim an end', () => {
  const rule = (text, mode = '') => `src -> tgt.name as n ${mode}, n.text = '${text}' "${text}";`;
  const order = run(rule('z', 'last') + rule('m') + rule('a', 'first') + rule('n')).name.map(({ text }) => text);
  expect(order).toEqual(['a', 'm', 'n', 'z']);
  expect(() => run(rule('a', 'first') + rule('b', 'first'))).toThrow(
    'The rule "a" has already claimed the first place',
  );
});

test('share lasts for one firing of the parent rule, and single uses the item that is there', () => {
  const rules = `src.name as n then {
    n.given as g -> tgt.name as t share one, t.given = g;
    n.family as f -> tgt.name as t share one, t.family = f;
  };
  src -> tgt.name as t single, t.use = 'old' "use";`;
  expect(run(rules, { name: [...name, { family: 'Elm' }] }).name).toEqual([name[0], { use: 'old', family: 'Elm' }]);
});

test('a dotted target makes a new item on each firing', () => {
  expect(run('src.name.given as g -> tgt.name.given = g;', { name }).name).toEqual([
    { given: ['Ida'] },
    { given: ['Mae'] },
  ]);
});

test('empty elements are removed', () => {
  expect(run(`src -> tgt.contact as c, c.name as n, n.text = '', tgt.contained = create('Basic') "empty";`)).toEqual(
    {},
  );
});

test('an unknown element fails at its place with a suggestion, but only if its rule fires', () => {
  const rule = 'src.birthDate as d -> tgt.birthdate = d;';
  expect(run(rule, {})).toEqual({});
  expect(failureOf(() => run(rule, { birthDate: '2000' }))).toMatchObject({
    message: 'Patient has no element "birthdate". Did you mean "birthDate"?',
    location: { line: 3, column: 23 },
    path: 'Patient.birthDate',
  });
});

test('text does not fit a complex element, except a Reference', () => {
  const { json, messages } = runRules(`src -> tgt.name = 'Ida' "name";`, {});
  expect(json.name).toBeUndefined();
  expect(messages[0]).toContain('A string does not fit where a HumanName is needed, so it was left out.');
  expect(run('src -> tgt.managingOrganization = reference(src) "ref";', { id: 'p' })).toEqual({
    managingOrganization: { reference: 'Patient/p' },
  });
});

test('a Coding fills a CodeableConcept, and that or a Reference a CodeableReference', () => {
  const coding = { system: 'urn:a', code: 'x' };
  expect(run(`src -> tgt.maritalStatus = c('urn:a', 'x') "coding";`)).toEqual({ maritalStatus: { coding: [coding] } });
  const source = { code: { coding: [coding] }, subject: { reference: 'Patient/1', display: 'Ann' } };
  const rules = 'src.code as c -> tgt.reason = c; src.subject as s -> tgt.reason = s;';
  expect(run(rules, source, { from: 'Basic', to: 'Procedure', release: '5.0' })).toEqual({
    reason: [{ concept: source.code }, { reference: source.subject }],
  });
});

test('a CodeableReference gives the half that fits, and reports the other', () => {
  const reason = [{ concept: { text: 'pain' }, reference: { display: 'Ann' } }];
  const options = { from: 'Procedure', to: 'Basic', release: '5.0' };
  const { json, messages } = runRules('src.reason as r -> tgt.code = r;', { reason }, options);
  expect(json.code).toEqual({ text: 'pain' });
  expect(messages).toEqual([expect.stringContaining('no place for the reference')]);
});

test('a choice of a logical model is made with its default type', () => {
  const { text } = runRules(
    `src -> tgt.period as p, p.low as low, low.value = '2020' "low";`,
    {},
    { to: 'Doc', load: documentModels, format: 'xml' },
  );
  expect(text).toContain('<period xsi:type="IVL"><low value="2020"/></period>');
});

test('create takes the name of a core profile', () => {
  const rule = `src -> tgt.referenceRange as r, r.low = create('SimpleQuantity') as low, low.value = 1 "low";`;
  expect(run(rule, {}, { to: 'Observation' })).toEqual({ referenceRange: [{ low: { value: 1 } }] });
});

test('the value of a primitive is a string in a choice, and that of a Quantity is not', () => {
  const options = { from: 'Observation', to: 'Parameters' };
  const rule = 'src.value as v -> tgt.parameter as p, p.value = (v.value);';
  expect(run(rule, { valueInteger: 2 }, options)).toEqual({ parameter: [{ valueString: '2' }] });
  expect(run(rule, { valueQuantity: { value: 2 } }, options)).toEqual({ parameter: [{ valueDecimal: 2 }] });
});

test('a write through the copy of an expression or a constant changes neither', () => {
  const rules = `src -> copy(src.name.first()) as c, c.text = 'new', tgt.name = c; src.name as n -> tgt.name = n;
    src -> copy(yes) as v, v.id = 'v'; src -> tgt.active = yes;`;
  expect(run(rules, { name }, { more: 'let yes = 1 = 1;' })).toEqual({
    active: true,
    name: [{ ...name[0], text: 'new' }, ...name],
  });
});

test('a copy is taken at that moment, and warns of what is written after the last one', () => {
  const late = runRules(`src -> create('HumanName') as n, n.text = 'in', tgt.name = n, n.family = 'out' "late";`, {});
  expect(late.json.name).toEqual([{ text: 'in' }]);
  expect(late.issues).toMatchObject([
    { message: expect.stringContaining('after it was copied'), rule: { rule: 'late' } },
  ]);
  const again = `src -> create('HumanName') as n, n.text = 'a', tgt.name = n, n.family = 'b', tgt.name = n;`;
  expect(run(again).name).toEqual([{ text: 'a' }, { text: 'a', family: 'b' }]);
});

test('overwriting several items that faulty input gave one element warns', () => {
  const { json, messages } = runRules(`src.name as n -> tgt.name = n as m, m.family = 'a';`, {
    name: [{ family: ['a', 'b'] }],
  });
  expect(json.name).toEqual([{ family: 'a' }]);
  expect(messages).toEqual([expect.stringContaining('was replaced')]);
});

test('a transform that finds only extensions warns of them', () => {
  const { messages } = runRules(`src.birthDate as d -> tgt.birthDate = cast(d, 'date');`, { _birthDate: note });
  expect(messages).toEqual([expect.stringContaining('extensions were left out')]);
});

test('copies that double the output stop at the limit, in the rule that passes it', () => {
  const rules = `src -> tgt.id = 'a';` + `src -> tgt.contained = tgt "double";`.repeat(40);
  expect(failureOf(() => runRules(rules, {}, { limits: { maxOutputItems: 1000 } }))).toMatchObject({
    kind: 'limit',
    rule: { rule: 'double' },
  });
});

test.each([
  ["toDate('2020-03', 'yyyy-mm')", 'is not a date'],
  ["toTime('03:00 PM', 'HH:mm a')", 'is not a time'],
  ["toTime('10 30', 'HH ss')", 'is not a time'],
  ...[
    '1 000 mg',
    "1'000 mg",
    '5-10 mg',
    '5 – 10 mg',
    '5 to 10 mg',
    '1/2 tablet',
    '1 1/2 tablets',
    '1½ tablets',
    '1:40',
  ].map((text) => [`qty("${text}")`, 'cannot read']),
])('%s fails, and does not write a part of its text', (value, message) => {
  expect(() => runRules(`src -> tgt.extension.value = ${value};`, {})).toThrow(message);
});

test.each(['10*3/uL', '10^9/L', '1/min', '/min', 'tons'])('qty reads %s as a unit', (unit) => {
  expect(run(`src -> tgt.extension.value = qty('5 ${unit}');`).extension[0].valueQuantity).toEqual({ value: 5, unit });
});

test('a complex value that is stored as text warns of all but its value', () => {
  const store = (identifier) => runRules(`src.identifier as i -> tgt.id = i;`, { identifier: [identifier] });
  expect(store({ value: '7' })).toMatchObject({ json: { id: '7' }, messages: [] });
  expect(store({ system: 'urn:s', value: '7' })).toMatchObject({
    json: { id: '7' },
    messages: [expect.stringContaining('only the "value" of this Identifier')],
  });
});

test.each(["'DomainResource'", "('Domain' + 'Resource')"])('create(%s) warns that the type is abstract', (name) => {
  const { messages } = runRules(`src -> tgt.contained = create(${name}) as r, r.id = 'r';`, {});
  expect(messages).toEqual([expect.stringContaining('DomainResource is abstract')]);
});
