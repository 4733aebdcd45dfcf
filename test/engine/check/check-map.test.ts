import { checkMap, checkText } from '../../../server/engine/check/check-map.js';
import { mapFromResource } from '../../../server/language/from-resource.js';
import { parseMap } from '../../../server/language/parse-map.js';
import { mapToResource } from '../../../server/language/to-resource.js';
import { catalogOf, header } from '../harness.js';

/** Each finding as its severity, the text that it marks, and its message. */
function check(body, load = []) {
  const text = header('test') + body;
  return checkText(text, catalogOf(load)).map(
    ({ severity, location, message }) => `${severity} [${text.slice(location.start, location.end)}] ${message}`,
  );
}

const main = (rules, to = 'Patient', from = 'Patient') =>
  `group main(source src : ${from}, target tgt : ${to}) {\n${rules}\n}\n`;

test.each([
  [
    'src.birthdate -> tgt.birthDate;',
    'error [birthdate] Patient has no element "birthdate". Did you mean "birthDate"?',
  ],
  ["src -> tgt.name.famly = 'x';", 'error [famly] HumanName has no element "famly". Did you mean "family"?'],
  [
    'src.contact as c then { c.gendre as g; };',
    'error [gendre] Patient.contact has no element "gendre". Did you mean "gender"?',
  ],
  ["src.id where matches('[a');", expect.stringContaining(`error ['[a'] "[a" is not a regular expression`)],
  ["src.id as v -> tgt.id = (v.replaceMatches('(', v));", expect.stringContaining(`error ['('] "(" is not a regular`)],
  ["src.id as v -> tgt.id = (v.encode('rot13'));", expect.stringContaining(`error ['rot13'] encode() does not know`)],
  [
    "src -> tgt.gender = (iif(src.active, 'male', iif(src.id.exists(), 'femal', 'other')));",
    expect.stringMatching(/^error .* The code "femal" is not in/),
  ],
  [
    "src where gender in ('male' | 'Female' | 'other');",
    'warning [in] In valid data, "gender" is never "Female". Did you mean "female"?',
  ],
  ["src -> tgt.telecom = cp('mobile', '1');", expect.stringContaining(`error ['mobile'] The code "mobile" is not in`)],
  ["src -> tgt.contained = create('Resource');", expect.stringContaining("error ['Resource'] Resource is abstract.")],
  [
    "src.id as v -> tgt.birthDate = toDate(v, 'dd.mm.yyyy');",
    expect.stringContaining('MM for the month and mm for the minute'),
  ],
  [
    "src -> tgt.extension as e, e.url = 'urn:dose', e.value = 5 'mg';",
    expect.stringContaining("warning ['mg'] 'mg' is read as the name of the rule"),
  ],
  ['scr.id as v;', 'error [scr] There is no variable "scr". Did you mean "src"?'],
  ['src.id as key -> tgt.id = kye;', 'error [kye] There is no variable "kye". Did you mean "key"?'],
  ['src.id as a; src -> tgt.id = a;', 'error [a] There is no variable "a". A text goes between quotes.'],
  ['src.id where hasValue() as v -> tgt.id = v;', expect.stringContaining('put "as v" before "where".')],
  ["src -> tgt.maritalStatus = c('urn:s', 'M');", expect.stringMatching(/^warning .* Smelter writes it to "coding"/)],
  ['src -> tgt.active = True;', 'error [True] There is no variable "True". Write true.'],
  ['src where gender != null;', expect.stringContaining('Test with exists() or empty().')],
  ["src where gender = 'Male';", 'warning [\'Male\'] In valid data, "gender" is never "Male". Did you mean "male"?'],
  ["src.gender as g where 'm' != g;", expect.stringContaining(`warning ['m'] In valid data, "gender" is never "m".`)],
  ["src where maritalStatus = 'M';", expect.stringContaining(`warning ['M'] A CodeableConcept never equals the text`)],
  ['tgt.active = true;', expect.stringContaining('warning [tgt.active = true;] This rule has no "->"')],
  ['src -> tgt.active = true, "name";', expect.stringContaining('warning ["name"] This value goes nowhere.')],
  ['src -> tgt.birthDate = 2020-01-31;', expect.stringContaining('warning [2020] This subtracts.')],
  [
    "src.id as v -> tgt.birthDate = toDate(v, 'DD/MM/YYYY');",
    expect.stringContaining("error ['DD/MM/YYYY'] A format has yyyy for the year"),
  ],
  [
    "src -> tgt.contact = create('Organization');",
    'error [create] A value of type Organization does not fit Patient.contact, which takes Patient.contact.',
  ],
  [
    "src -> create('Device') as d, tgt.contained = d, d.lotNumber = '1';",
    expect.stringContaining(
      'warning [d] "d" is still empty, and what is written to it later does not reach this copy.',
    ),
  ],
  ["src -> src.id = 'x';", 'error [src] "src" is a source variable, and a map cannot write to its input.'],
  ['src.deceased : Boolen as d;', 'error [Boolen] There is no type "Boolen". Did you mean "boolean"?'],
  ["src -> tgt.contained = create('Basik');", `error ['Basik'] There is no type "Basik". Did you mean "Basic"?`],
  ['src then mian(src, tgt);', 'error [mian] There is no group "mian". Did you mean "main"?'],
  ['src then main(src);', 'error [main] The group main takes 2 arguments (src, tgt), but is given 1.'],
  ['src then main(src, 1);', 'error [1] The argument for the target "tgt" must be a target variable.'],
  ['src.id as v -> tgt.id = truncate(v);', 'error [truncate] truncate(source, length) cannot take 1 argument.'],
  ['src.id as v -> tgt.id = apend(v, v);', 'error [apend] There is no transform "apend". Did you mean "append"?'],
  [
    "src.gender as v -> tgt.gender = translate(v, '#sex', 'code');",
    `error ['#sex'] The concept map #sex is not known.`,
  ],
  [
    "src.id as v -> tgt.id = cast(v, 'Coding');",
    `error ['Coding'] cast() needs a primitive type, and "Coding" is none.`,
  ],
  [
    'src.name first as n -> tgt.id = reference(n);',
    'error [n] reference() needs a resource here, but is given HumanName.',
  ],
  [
    'src -> tgt.deceased as d;',
    "error [deceased] Patient.deceased takes several types. Say which, with = create('boolean').",
  ],
  [
    'src.name as n -> tgt.address = n;',
    'error [n] A value of type HumanName does not fit Patient.address, which takes Address.',
  ],
  [
    'src.gender as g -> tgt.maritalStatus = g;',
    'error [g] A value of type code does not fit Patient.maritalStatus, which takes CodeableConcept.',
  ],
  [
    'src.birthDate as d -> tgt.active = d;',
    'error [d] A value of type date does not fit Patient.active, which takes boolean.',
  ],
  [
    "src -> tgt.birthDate = '2023-02-30';",
    `error ['2023-02-30'] The value "2023-02-30" does not fit Patient.birthDate, which takes date.`,
  ],
  ['src.name -> tgt.address;', expect.stringContaining('error [address] No default group maps HumanName to Address.')],
  [
    "src -> tgt.gender = 'femal';",
    expect.stringMatching(
      /^error \['femal'] The code "femal" is not in .*administrative-gender.* Did you mean "female"\?$/,
    ),
  ],
  ["src -> tgt.gender as g, g.value = 'x';", expect.stringContaining('Use one of: male, female, other, unknown.')],
  [
    "src.name as n where usee = 'official';",
    'error [usee] "usee" is neither a variable nor an element of HumanName. Did you mean "use"?',
  ],
  [
    'src -> tgt.id = (src.name.where(given.exists()).first().famly);',
    'error [famly] HumanName has no element "famly". Did you mean "family"?',
  ],
  ['src -> tgt.id = (%nobody.id);', 'error [%nobody] There is no variable "nobody".'],
  ['src where name.exist();', 'error [exist] There is no function exist(). Did you mean "exists"?'],
  ['src where id.substring();', 'error [substring] substring() takes 1 to 2 arguments, but has 0.'],
  ['src where deceased.ofType(dateTme);', 'error [dateTme] There is no type "dateTme". Did you mean "dateTime"?'],
  ['src.contained as c where c.nosuchthing;', 'error [nosuchthing] Resource has no element "nosuchthing".'],
  [
    'src.name as n then { n.family as f -> tgt.id = f; };',
    expect.stringContaining('warning [id] src.name may have several items, but Patient.id holds one'),
  ],
  [
    'src -> tgt.id = (src.name.given);',
    expect.stringContaining('warning [(src.name.given)] This may give several values'),
  ],
  ['src.gender : string as g;', expect.stringContaining('warning [string] This rule never fires: its source is code')],
  ['src.gender as g -> tgt.gender;', expect.stringContaining('warning [gender] This writes nothing.')],
  [`src where "active = true";`, expect.stringContaining('A condition in quotes is a text, and so always true.')],
  ["src -> tgt.link as l, l.type = 'refer';", 'warning [link] No rule writes Patient.link.other, which is required.'],
])('%s', (rules, finding) => {
  expect(check(main(rules))).toEqual([finding]);
});

test('sound rules of every kind give no finding', () => {
  const rules = `
    src -> tgt: id, active, name;
    src -> tgt.contact = create('Patient_Contact') as c, c.gender = 'male';
    src where gender = 'male' -> create('Device') as d, d.lotNumber = (2020 - 10), tgt.contained = d;
    src.deceasedBoolean as d -> tgt.deceased = d;
    src.name first as n then { n.family as f -> tgt.maritalStatus.text = f; };
    src.name as n -> tgt.contact as c, c.name as m then { n.family as f -> m.family = f; };
    src.contained as r where r is Organization and name.exists() -> tgt.managingOrganization = reference(r);
    src.birthDate as d where d.value.exists() -> tgt.birthDate as b, b.value = (d + 1 year);
    src.link as l where other.resolve().anything and %resource.id = limit -> tgt.gender = 'other';
    src.telecom where repeat(extension | value).defineVariable('v').where(%v).exists() then { telecom.rank as r; };`;
  expect(check(`let limit = 'a' & other; let other = 'b';\n${main(rules)}`)).toEqual([]);
});

test('types follow calls into untyped groups, through recursion and extends', () => {
  const groups = `
    group item(source s, target t) extends base { s.item as i then item(i, t); s.answr as a; }
    group base(source s, target t) { s.linkID as l; s.text as x; }`;
  expect(check(main('src.item as i then item(i, tgt);', 'Patient', 'QuestionnaireResponse') + groups)).toEqual([
    'error [answr] QuestionnaireResponse.item has no element "answr". Did you mean "answer"?',
    'error [linkID] QuestionnaireResponse.item has no element "linkID". Did you mean "linkId"?',
  ]);
});

test('a group that is called with several types may read the elements of any', () => {
  const calls = main('src.name as n then show(n); src.address as a then show(a);');
  expect(check(`${calls}group show(source s) { s.family as f; s.city as c; s.rank as r; }`)).toEqual([
    'error [rank] HumanName or Address has no element "rank".',
  ]);
});

test('a map that imports this one gives its groups their types, and uses them', () => {
  const library = `${main('')}group name(source n) { n.famly as f; }\ngroup spare(source s) {}`;
  const caller = `${header('caller')}imports "http://example.org/test"\n${main('src.name as n then name(n);')}`;
  expect(check(library, [caller])).toEqual([
    'error [famly] HumanName has no element "famly". Did you mean "family"?',
    'warning [spare] No rule calls the group spare.',
  ]);
});

test('a required element may be written by another rule, a called group or a parent', () => {
  const groups = `
    group main(source src : Patient, target tgt : Observation) extends base {
      src -> tgt.component as c then coded(src, c), valued(src, c);
      src -> tgt.component as c then valued(src, c);
    }
    group base(source src, target tgt) { src -> tgt.status = 'final'; }
    group coded(source s, target t) { s -> t.code.text = 'x'; }
    group valued(source s, target t) { s -> t.value = 1; }`;
  expect(check(groups)).toEqual([
    'warning [target tgt : Observation] No rule writes Observation.code, which is required.',
    'warning [component] No rule writes Observation.component.code, which is required.',
  ]);
});

test("a profile's required elements count too", () => {
  const uses = 'uses "http://hl7.org/fhir/StructureDefinition/vitalsigns" alias Vitals as target\n';
  const rules = "src -> tgt.status = 'final', tgt.code = cc('x'), tgt.category = cc('x'), tgt.effective = (now());";
  expect(check(uses + main(rules, 'Vitals'))).toEqual([
    'warning [target tgt : Vitals] No rule writes Observation.subject, which is required.',
  ]);
});

test('the targets of a concept map are tested against the binding', () => {
  const sex = 'conceptmap "sex" { prefix s = "urn:s" prefix t = "urn:t"\n s:F == t:female\n s:X == t:diverse\n}\n';
  expect(check(sex + main("src.gender as g -> tgt.gender = translate(g, '#sex', 'code');"))).toEqual([
    expect.stringContaining('warning [translate] The concept map may give "diverse", outside'),
  ]);
});

test('an output that translate() does not know warns, and is a Coding', () => {
  const sex = 'conceptmap "sex" { prefix s = "urn:s"\n s:F == s:f\n}\n';
  expect(check(sex + main("src.gender as g -> tgt.meta.tag = translate(g, '#sex', 'coding');"))).toEqual([
    expect.stringMatching(/^warning .* gives a Coding for "coding". Did you mean "Coding"\?$/),
  ]);
});

test('a missing definition or import is reported once, where it is declared', () => {
  const head =
    'uses "http://hl7.org/fhir/StructureDefinition/Patinet" alias P as source\nimports "http://example.org/tpyes"\n';
  expect(check(head + main('src.a -> tgt.name;', 'Patient', 'P'), [`${header('types')}group g(source s) {}`])).toEqual([
    expect.stringMatching(/^error .* The definition .*Patinet is not known. Did you mean "Patient"\?$/),
    expect.stringMatching(/^error .* No map is known for the import .*tpyes. Did you mean "types"\?$/),
  ]);
});

test.each(['https://hl7.org/fhir/StructureDefinition/Basic', 'http://hl7.org/fhir/Basic'])(
  '%s is near a core URL',
  (url) => {
    expect(check(`uses "${url}" as source\n${main('')}`)).toEqual([
      expect.stringContaining('Did you mean http://hl7.org/fhir/StructureDefinition/Basic?'),
    ]);
  },
);

test("an input's type that is an alias of an imported map only warns", () => {
  const names = `${header('names')}uses "http://hl7.org/fhir/StructureDefinition/HumanName" alias Name as source
    group other(source s) {}`;
  const body = `imports "http://example.org/names"\n${main('src.name as n then name(n);')}group name(source n : Name) {}`;
  expect(check(body, [names])).toEqual([
    expect.stringContaining('warning [Name] "Name" is an alias in http://example.org/names'),
  ]);
});

test('cycles of constants and of extends are errors', () => {
  expect(
    check('let a = b; let b = a;\ngroup g(source s : Patient) extends h {}\ngroup h(source s) extends g {}'),
  ).toEqual([
    'error [a] The constant "a" depends on itself.',
    'error [h] The group g extends itself.',
    'error [g] The group h extends itself.',
  ]);
});

test('in a loose map, only what is typed is judged', () => {
  const rules = `row.any.thing where("$this = 'F' and other") -> p.gender = 'female';
    row.gone where("not exists()") -> p.active = true;
    row.kin -> p.contact as c then { kin.name -> c.name.txt; };
    row.a + row.b -> out.some.where;
    row.c where("(a") -> p.id;`;
  expect(check(`group main(source row, target p : Patient, target out) {\n${rules}\n}`)).toEqual([
    'error [txt] HumanName has no element "txt". Did you mean "text"?',
    expect.stringContaining('error ["(a"] The quoted condition does not parse'),
  ]);
});

test('a syntax error hides no other mistake, and causes no false one', () => {
  const rules = 'src -> tgt.status = ;\nsrc.nam as n;\nsrc then broken(src);';
  expect(check(`${main(rules, 'Observation')}group broken(sorce s) {}`)).toEqual([
    'error [;] Expected an expression, but found ";".',
    'error [nam] Patient has no element "nam". Did you mean "name"?',
    expect.stringContaining('error [sorce] Expected "source" or "target"'),
  ]);
});

test('a map that came as a resource has its findings placed in its printed text', () => {
  const resource = mapToResource(parseMap(header('test') + main('src.name as n where n.famly "r";')).map, '4.0');
  resource.group[0].rule[0].source[0].check = 'a b';
  expect(checkMap(mapFromResource(resource), catalogOf())).toMatchObject([
    {
      location: { column: 26, lineText: '  src.name as n where (n.famly) check (a b) "r";' },
      rule: { group: 'main', rule: 'r' },
    },
    { code: 'structure', location: { column: 42 } },
  ]);
});

test('literals that a run accepts give no finding', () => {
  const rules = String.raw`
    src.id as v where v.matches('(?i)\\A\\p{Alpha}+\\z') -> tgt.id = (v.decode('base64').unescape('json'));
    src where gender in ('male' | 'female') -> tgt.gender = (iif(src.active, 'male', src.gender));
    src.id as v -> tgt.telecom = cp(v), tgt.deceased = toDateTime(v, 'yyyyMMddHHmm');
    src -> tgt.extension as e, e.url = 'urn:dose', e.value = 5 "dose";
    src -> tgt.multipleBirth = 2 'twin';`;
  expect(check(main(rules))).toEqual([]);
});
