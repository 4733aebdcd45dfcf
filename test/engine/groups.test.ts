import { failureOf, header, run, runMap, runRules } from './harness.js';

const marking = (name, text, imports = '') =>
  `${header(name)}${imports}\ngroup mark(source s, target t) { s -> t.id = '${text}' "mark"; }`;
const call = 'src then mark(src, tgt) "call";';
const importing = (...names) => names.map((name) => `imports "http://example.org/${name}"`).join('\n');

test('a local group wins over an imported one, and a direct import over an indirect one', () => {
  const load = [
    marking('near', 'near', importing('far')),
    marking('far', 'far'),
    `${header('via')}${importing('far')} group other(source s, target t) {}`,
  ];
  const local = `group mark(source s, target t) { s -> t.id = 'local' "mark"; }`;
  expect(run(call, {}, { load, more: `${importing('near')} ${local}` })).toEqual({ id: 'local' });
  expect(run(call, {}, { load, more: importing('near') })).toEqual({ id: 'near' });
  expect(run(call, {}, { load, more: importing('via') })).toEqual({ id: 'far' });
});

test('two imports with the group are an error, but one map reached twice is not', () => {
  const load = [marking('part-a', 'a'), marking('part-b', 'b')];
  expect(() => run(call, {}, { load, more: importing('part-*') })).toThrow('"mark" is ambiguous');
  expect(run(call, {}, { load, more: importing('part-a', '*-a') })).toEqual({ id: 'a' });
});

test('an unknown group names the import that is missing, but only when it is called', () => {
  const more = importing('absent');
  expect(run('src.id then mark(src, tgt);', {}, { more })).toEqual({});
  expect(() => run(call, {}, { more })).toThrow('No map is known for the import http://example.org/absent');
});

test('a call checks its arguments, and passes a literal unless it names a variable', () => {
  const more = 'group put(source v, target t) { v -> t.name.text = v "put"; }';
  expect(run(`src.id as i then put('x', tgt), put('i', tgt);`, { id: 'y' }, { more }).name).toEqual([
    { text: 'x' },
    { text: 'y' },
  ]);
  expect(() => run('src then put(src) "call";', {}, { more })).toThrow('takes 2 arguments (v, t), but was given 1');
});

test('the rules of a parent run first, and a cycle of parents is an error', () => {
  const group = (name, parent) => `group ${name}(source s, target t) ${parent} { s -> t.name.text = '${name}' "r"; }`;
  const more = group('mark', 'extends b') + group('b', 'extends a');
  expect(run(call, {}, { more: more + group('a', '') }).name.map(({ text }) => text)).toEqual(['a', 'b', 'mark']);
  expect(() => run(call, {}, { more: more + group('a', 'extends b') })).toThrow('extends itself');
});

test('the simple form runs the default group of its pair, and an assignment does not', () => {
  const more = 'group names(source s : HumanName, target t : HumanName) <<types>> { s.family -> t.text; }';
  const source = { name: [{ family: 'Ash' }] };
  expect(run('src.name -> tgt.name;', source, { more })).toEqual({ name: [{ text: 'Ash' }] });
  expect(run('src.name as n -> tgt.name = n;', source, { more })).toEqual(source);
});

test('a <<type+>> group chooses the type of a choice or a resource', () => {
  const more = 'group people(source s : Practitioner, target t : Person) <<type+>> { s.id -> t.id; }';
  const contained = [
    { resourceType: 'Practitioner', id: 'a' },
    { resourceType: 'Basic', id: 'b' },
  ];
  expect(run('src.contained -> tgt.contained;', { contained }, { more }).contained).toEqual([
    { resourceType: 'Person', id: 'a' },
    contained[1],
  ]);
});

test('the simple form between unlike types with no default group fails', () => {
  expect(() => run('src.name -> tgt.address;', { name: [{ text: 'x' }] })).toThrow(
    'No default group maps HumanName to Address',
  );
});

test('versioned URLs read one release and write another', () => {
  const text = `uses "http://hl7.org/fhir/4.0/StructureDefinition/Encounter" alias Old as source
    uses "http://hl7.org/fhir/5.0/StructureDefinition/Encounter" alias New as target
    group main(source s : Old, target t : New) {
      s.period -> t.actualPeriod;
      s.class as c -> t.class = create('CodeableConcept') as k, k.coding = c;
    }`;
  expect(runMap(text, [{ resourceType: 'Encounter', class: { code: 'AMB' }, period: { start: '2020' } }]).json).toEqual(
    {
      resourceType: 'Encounter',
      class: [{ coding: [{ code: 'AMB' }] }],
      actualPeriod: { start: '2020' },
    },
  );
});

test('a definition that a map uses and that is not at hand is named', () => {
  const text =
    'uses "http://example.org/Gone" alias Patient as target group main(source s : Basic, target t : Patient) {}';
  expect(() => runMap(text, [{ resourceType: 'Basic' }])).toThrow(
    'The definition http://example.org/Gone is not known',
  );
});

test.each([
  ['group recursion of 50', 'src then main(src, tgt) "again";', { maxRecursion: 50 }],
  ['group recursion', 'src then main(src, tgt) "again";', { maxRecursion: Infinity }],
  [
    'output size of 100 elements',
    'src.name as a, src.name as b, src.name as c -> tgt.name = c "cross";',
    { maxOutputItems: 100 },
  ],
  [
    'run time',
    'src.name as a, src.name as b, src.name as c, src.name as d, src.name as e -> tgt "cross";',
    { maxRunTime: 1 },
  ],
])('a run stops at the limit on %s', (limit, rule, limits) => {
  const name = Array.from({ length: 100 }, () => ({ text: 'x' }));
  expect(failureOf(() => run(rule, { name }, { limits }))).toMatchObject({
    kind: 'limit',
    message: expect.stringContaining(limit),
    rule: { group: 'main' },
  });
});

test('two items that a default group puts into one element are merged, with a warning', () => {
  const more = 'group names(source s : HumanName, target t : HumanName) <<types>> { s -> t: family, text; }';
  const rule = 'src -> tgt.contact as c then { src.name -> c.name; } "contact";';
  const { json, issues } = runRules(rule, { name: [{ family: 'Ash' }, { text: 'Elm' }] }, { more });
  expect(json.contact).toEqual([{ name: { text: 'Elm', family: 'Ash' } }]);
  expect(issues).toMatchObject([{ severity: 'warning', path: 'Patient.name[1]' }]);
});

test.each(['Observation', 'DomainResource'])(
  'a first group that says %s writes the resource that the map uses',
  (type) => {
    const more = 'uses "http://hl7.org/fhir/StructureDefinition/Person" as target';
    const { json } = runRules('src.gender as g -> tgt.gender = g;', { gender: 'male' }, { to: type, more });
    expect(json).toEqual({ resourceType: 'Person', gender: 'male' });
  },
);
