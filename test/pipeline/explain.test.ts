import { failureOf, runMap, runRules } from '../engine/harness.js';

const valueOf = (part) => part.valueString ?? part.valueInteger ?? part.valueCode;
const named = (json, name) => json.parameter.filter((parameter) => parameter.name === name);
const fields = ({ part }) => Object.fromEntries(part.toReversed().map((one) => [one.name, valueOf(one)]));

function explain(rules, source, options = {}) {
  const { json } = runRules(rules, source, { explain: true, ...options });
  return {
    lineage: named(json, 'lineage').map(fields),
    unread: named(json, 'unread').map(valueOf),
    warnings: named(json, 'warning').map(fields),
  };
}

test('lineage gives each value its rule, its position and its source', () => {
  const rules = `src.name as n -> tgt.name = n "names";
src.birthDate as d -> tgt.id = append('born-', d) "id";
src.telecom as t -> tgt.active = true "reachable";`;
  const { lineage } = explain(rules, {
    name: [{ given: ['Ida', 'Mae'] }],
    birthDate: '1970',
    telecom: [{ value: '555' }],
  });
  expect(lineage.map(({ target, source, rule, line }) => [target, source, rule, line])).toEqual([
    ['Patient.id', 'Patient.birthDate', 'id', 4],
    ['Patient.active', 'Patient.telecom[0]', 'reachable', 5],
    ['Patient.name[0].given[0]', 'Patient.name[0].given[0]', 'names', 3],
    ['Patient.name[0].given[1]', 'Patient.name[0].given[1]', 'names', 3],
  ]);
});

test('lineage follows a value through the output and through a built value', () => {
  const rules = `src.gender as g -> tgt.id = g as i, tgt.maritalStatus = cc('urn:s', i);`;
  expect(explain(rules, { gender: 'male' }).lineage.map(({ source }) => source)).toEqual(
    Array(3).fill('Patient.gender'),
  );
});

test('lineage holds nothing that a later rule read', () => {
  const rules = `src.id as i -> tgt.id = append('p-', i); src.name as n where use = 'old' -> tgt.active = false;`;
  const { json } = runRules(rules, { id: '1', name: [{ use: 'usual' }] }, { explain: true });
  const [{ part }] = named(json, 'lineage');
  expect(part.filter(({ name }) => name === 'source').map(valueOf)).toEqual(['Patient.id']);
});

test('unread lists what no rule used, and not what a condition used', () => {
  const source = {
    id: 'p',
    name: [{ use: 'old', family: 'Ash', given: ['Ida'] }],
    birthDate: '1970',
    _birthDate: { id: 'b' },
  };
  const rules = `src.name as n where use = 'old' -> tgt.name.text = (n.family); src.birthDate.value as v -> tgt.birthDate = v;`;
  expect(explain(rules, source).unread).toEqual(['Patient.id', 'Patient.name[0].given[0]', 'Patient.birthDate.id']);
});

test('warnings hold log output, dropped values and unknown input', () => {
  const rules = `src.name as n log 'hello' -> tgt.id = (n.text) "id";`;
  const { warnings } = explain(rules, { name: [{ text: 'a' }, { text: 'b' }], colour: 'red' });
  expect(warnings).toMatchObject([
    { severity: 'warning', source: expect.stringContaining('colour') },
    { severity: 'information', message: 'hello' },
    { severity: 'information', message: 'hello' },
    { severity: 'warning', rule: 'id', line: 3, source: 'Patient.name[0].text' },
  ]);
});

test('output that is no resource is explained beside a Binary, with paths named after several inputs', () => {
  const { json } = runMap('group main(source a, source b, target c) { b.x -> c.y; }', [{ x: 1 }, { x: 2 }], {
    explain: true,
  });
  expect(Buffer.from(named(json, 'result')[0].resource.data, 'base64').toString()).toBe('{"y":2}');
  expect(fields(named(json, 'lineage')[0])).toMatchObject({ target: '$.y', source: 'b.x' });
  expect(named(json, 'unread').map(valueOf)).toEqual(['a.x']);
});

test('invalid output fails, and the issue names the element and the rule that wrote it', () => {
  const rules = `src.id -> tgt.id;\nsrc -> tgt.gender = 'm' "sex";`;
  expect(runRules(rules, { id: 'p' }).json.gender).toBe('m');
  expect(failureOf(() => runRules(rules, { id: 'p' }, { validate: true }))).toMatchObject({
    kind: 'failed',
    path: 'Patient.gender',
    rule: { rule: 'sex' },
    location: { line: 4 },
  });
});

test('debug gives the result as text, and a trace whose indent is the depth of calls', () => {
  const more = 'group names(source s, target t) { s.text -> t.text; }';
  const { json } = runRules(
    'src.name as n -> tgt.name as m then names(n, m);',
    { name: [{ text: 'a' }, { text: 'b' }] },
    { more, debug: true, format: 'xml' },
  );
  expect(json.parameter[0].part[0].name).toBe('evaluator');
  expect(named(json, 'result')[0].valueString).toContain('<text value="a"/>');
  const call = ['  rule : name', '    Group : names', '      rule : text'];
  expect(named(json, 'trace')[0].part.map(valueOf)).toEqual(['Group : main', ...call, ...call]);
});

test('output is validated under the profile that the map names as its target', () => {
  const more = 'uses "http://hl7.org/fhir/StructureDefinition/bodyweight" alias Weight as target';
  const rules = `src -> tgt.status = 'final', tgt.code = cc('weight') "base";`;
  expect(runRules(rules, {}, { to: 'Observation', validate: true }).json.status).toBe('final');
  expect(() => runRules(rules, {}, { to: 'Weight', more, validate: true })).toThrow('subject');
});

test.each([
  `src.id + src.gender -> tgt.language;`,
  `src -> (src.id + src.gender) as v, tgt.language = v;`,
  `src.language default(src.id + src.gender) as v -> tgt.language = v;`,
])('lineage leads through the expression in %s to what it read', (rules) => {
  const { json } = runRules(
    `src.active -> tgt.active; ${rules}`,
    { id: 'a', gender: 'b', active: true },
    { explain: true },
  );
  const [{ part }] = named(json, 'lineage');
  expect(part.filter(({ name }) => name === 'source').map(valueOf)).toEqual(['Patient.id', 'Patient.gender']);
});

test('an id that the run gave to its input is not unread', () => {
  expect(explain(`src -> tgt.link.other = reference(src);`, { gender: 'male' }).unread).toEqual(['Patient.gender']);
});

test.each([false, true])('a value that the format cannot hold fails with its rule (explain: %s)', (explain) => {
  const failing = () =>
    runRules(`src.name -> tgt.name "names";`, { name: [{ text: 'a\u0001' }] }, { format: 'xml', explain });
  expect(failureOf(failing)).toMatchObject({
    path: 'Patient.name[0].text',
    rule: { rule: 'names' },
    location: { line: 3 },
  });
});
