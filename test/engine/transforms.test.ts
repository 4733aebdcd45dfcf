import { run, runRules } from './harness.js';

const rule = (value) => `src -> tgt.extension as e, e.value = ${value} "value";`;
const valueOf = (value, source) => run(rule(value), source).extension?.[0];

test.each([
  ["truncate('a😀bc', 2)", { valueString: 'a😀' }],
  ["truncate('ab', '5')", { valueString: 'ab' }],
  ["append('a', 1, true)", { valueString: 'a1true' }],
  ["append('a', src.id)", { valueString: 'a' }],
  ["escape('a &amp; \"b\"', 'xml', 'json')", { valueString: 'a & \\"b\\"' }],
  ["escape('<\\\\n', 'java', 'xml')", { valueString: '&lt;\n' }],
  ["escape('a&nbsp;&#x1F600;', 'html', 'plain')", { valueString: 'a\u00a0😀' }],
  ["cast('2020-02-29', 'date')", { valueDate: '2020-02-29' }],
  ["cc('free text')", { valueCodeableConcept: { text: 'free text' } }],
  [
    "cc('urn:s', 'c', 'Shown')",
    { valueCodeableConcept: { coding: [{ system: 'urn:s', code: 'c', display: 'Shown' }] } },
  ],
  [
    "c('http://hl7.org/fhir/administrative-gender', 'male')",
    { valueCoding: { system: 'http://hl7.org/fhir/administrative-gender', code: 'male', display: 'Male' } },
  ],
  [
    "c('http://hl7.org/fhir/ValueSet/administrative-gender', 'male')",
    { valueCoding: { system: 'http://hl7.org/fhir/administrative-gender', code: 'male', display: 'Male' } },
  ],
  ["qty('<= 5.5 mg/dL')", { valueQuantity: { value: 5.5, comparator: '<=', unit: 'mg/dL' } }],
  ["qty(2, 'kg')", { valueQuantity: { value: 2, unit: 'kg' } }],
  [
    "id('urn:s', '7', 'MR')",
    {
      valueIdentifier: {
        type: { coding: [{ system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code: 'MR' }] },
        system: 'urn:s',
        value: '7',
      },
    },
  ],
  ["cp('a@example.org')", { valueContactPoint: { system: 'email', value: 'a@example.org' } }],
  ["cp('+41 44 555 01 02')", { valueContactPoint: { system: 'phone', value: '+41 44 555 01 02' } }],
  ["cp('fax', '555')", { valueContactPoint: { system: 'fax', value: '555' } }],
  ['evaluate(src, 1 + 2)', { valueInteger: 3 }],
  ["toDate('3.4.49', 'd.M.yy')", { valueDate: '2049-04-03' }],
  ["toDate('2020-01-02T03:04:05Z')", { valueDate: '2020-01-02' }],
  ["toDateTime('20200102 12:05 AM +0200', 'yyyyMMdd hh:mm a Z')", { valueDateTime: '2020-01-02T00:05:00+02:00' }],
  ["toDateTime('1 July 2020 10 Europe/Zurich', 'd MMMM yyyy H z')", { valueDateTime: '2020-07-01T10:00:00+02:00' }],
  ["toDateTime('Mar 2020', 'MMM yyyy')", { valueDateTime: '2020-03' }],
  ["toTime('010203.450', 'HHmmss.SSS')", { valueTime: '01:02:03.450' }],
  ['unixToDateTime(86400)', { valueDateTime: '1970-01-02T00:00:00Z' }],
  ["unixToDateTime(0, '-01:30')", { valueDateTime: '1969-12-31T22:30:00-01:30' }],
  ["unixToDate(0, '-01:00')", { valueDate: '1969-12-31' }],
  ["cast(' 2020-01-02 ', 'date')", { valueDate: '2020-01-02' }],
  ["cast('5.', 'decimal')", { valueDecimal: 5 }],
  ["cast('YW Jj', 'base64Binary')", { valueBase64Binary: 'YWJj' }],
  [
    "c('http://hl7.org/fhir/ValueSet/administrative-gender', 'MALE')",
    { valueCoding: { system: 'http://hl7.org/fhir/administrative-gender', code: 'male', display: 'Male' } },
  ],
  ["truncate('abc', 2, 'unused')", { valueString: 'ab' }],
  ['unixToTime(61.5)', { valueTime: '00:01:01.500' }],
  [
    "translate('2.16.840.1.113883.6.1', 'http://hl7.org/fhir/ConceptMap/special-oid2uri', 'uri')",
    { valueUri: 'http://loinc.org' },
  ],
  ["translate('1.2.3', 'http://hl7.org/fhir/ConceptMap/special-oid2uri', 'uri')", { valueUri: 'urn:oid:1.2.3' }],
])('%s', (value, expected) => {
  expect(valueOf(value)).toEqual(expected);
});

test.each([
  ["cast('2021-02-29', 'date')", 'cannot be cast to date'],
  ["cast('x', 'positiveInt')", 'cannot be cast to positiveInt'],
  ["cast('2147483648', 'integer')", 'cannot be cast to integer'],
  ["cast('x', 'strng')", 'Did you mean "string"?'],
  ["cast('x')", 'needs a type here'],
  ["qty('1,5 mg')", 'cannot read "1,5 mg"'],
  ["toDate('31.04.2020', 'dd.MM.yyyy')", 'is not a date in the format dd.MM.yyyy'],
  ["toDate('01x02x2020', 'dd.MM.yyyy')", 'is not a date'],
  ["toDateTime('2020-01-02 10 CST', 'yyyy-MM-dd HH z')", 'does not give one offset'],
  ['unixToDate(1700000000000)', 'is not a number of seconds'],
  ["dateOp('a')", 'Use toDate()'],
  ["truncate('a')", 'truncate(source, length) cannot take 1 arguments'],
  ["escape('a', 'plain', 'rot13')", 'no format "rot13"'],
  ["reference('a')", 'needs a resource'],
])('%s fails', (value, message) => {
  expect(() => valueOf(value)).toThrow(message);
});

test.each([
  [
    "tgt.meta as m, m.lastUpdated = cast('2020-01-02T03:04:05', 'instant')",
    { meta: { lastUpdated: '2020-01-02T03:04:05' } },
  ],
  ["tgt.telecom as t, t.rank = cast('0', 'positiveInt')", { telecom: [{ rank: 0 }] }],
])('%s is written with a warning, since the HL7 engine writes it', (target, expected) => {
  const { json, messages } = runRules(`src -> ${target} "cast";`, {});
  expect(json).toMatchObject(expected);
  expect(messages).toEqual([expect.stringContaining('The output is not valid.')]);
});

test('cast of an empty text writes nothing', () => {
  expect(run(`src -> tgt.birthDate = cast('', 'date'), tgt.active = true "cast";`)).toEqual({ active: true });
});

test('translate gives a Coding for an output that it does not know', () => {
  const rule =
    "src.gender as g -> tgt.maritalStatus as m, m.coding = translate(g, 'http://hl7.org/fhir/ConceptMap/cm-administrative-gender-v3', 'coding');";
  expect(run(rule, { gender: 'male' }).maritalStatus.coding).toMatchObject([{ code: 'M' }]);
});

test('cast with no type takes that of its target', () => {
  expect(() => run(`src -> tgt.birthDate = cast('soon') "cast";`)).toThrow('cannot be cast to date');
  expect(run(`src -> tgt.birthDate = cast('2020') "cast";`)).toEqual({ birthDate: '2020' });
});

test('reference and pointer give a resource one id', () => {
  const { id, link } = run('src -> tgt.link.other = reference(tgt), tgt.link.other = pointer(tgt) "refs";');
  expect(id).toMatch(/^[\da-f-]{36}$/);
  expect(link.map(({ other }) => other.reference)).toEqual([`Patient/${id}`, `urn:uuid:${id}`]);
});

describe('translate', () => {
  const conceptMap = (name, element, unmapped) => ({
    resourceType: 'ConceptMap',
    url: `urn:${name}`,
    group: [{ source: 'urn:from', target: 'urn:to', element, unmapped }],
  });
  const load = [
    conceptMap('main', [
      {
        code: 'one',
        target: [
          { code: 'wide', equivalence: 'narrower' },
          { code: '1', display: 'One', equivalence: 'equal' },
          { code: 'no', equivalence: 'disjoint' },
        ],
      },
      { code: 'one', target: [{ code: 'later' }] },
      { code: 'tie', target: [{ code: 'a' }, { code: 'b' }] },
      { code: 'none', noMap: true },
    ]),
    conceptMap('same', [{ code: 'none', target: [{ equivalence: 'unmatched' }] }], { mode: 'provided' }),
    conceptMap('onward', [], { mode: 'other-map', url: 'urn:main' }),
    conceptMap('circle', [], { mode: 'other-map', otherMap: 'urn:circle' }),
  ];
  const translated = (value, source = {}) => {
    const { json, warningCount } = runRules(rule(value), source, { load });
    return [json.extension?.[0], warningCount];
  };
  const one = { system: 'urn:to', code: '1', display: 'One' };

  test.each([
    ["'one', 'urn:main'", { valueCoding: one }, 0],
    ["'one', 'urn:main', 'display'", { valueString: 'One' }, 0],
    [
      "'one', 'urn:main', 'CodeableConcept'",
      { valueCodeableConcept: { coding: [one, { system: 'urn:to', code: 'wide' }] } },
      0,
    ],
    ["'tie', 'urn:main', 'code'", { valueCode: 'a' }, 1],
    ["'none', 'urn:main', 'code'", undefined, 1],
    ["'other', 'urn:main', 'code'", undefined, 1],
    ["'other', 'urn:same', 'code'", { valueCode: 'other' }, 0],
    ["'none', 'urn:same', 'code'", undefined, 1],
    ["'one', 'urn:onward', 'code'", { valueCode: '1' }, 0],
    ["'one', 'urn:circle', 'code'", undefined, 1],
  ])('%s', (parameters, expected, warnings) => {
    expect(translated(`translate(${parameters})`)).toEqual([expected, warnings]);
  });

  test('a CodeableConcept gives its first coding of the right system', () => {
    const maritalStatus = {
      coding: [
        { system: 'urn:other', code: 'tie' },
        { system: 'urn:from', code: 'one' },
      ],
    };
    expect(translated("translate(src.maritalStatus, 'urn:main', 'code')", { maritalStatus })).toEqual([
      { valueCode: '1' },
      0,
    ]);
  });

  test('an unknown concept map is an error', () => {
    expect(() => translated("translate('one', '#main')")).toThrow('The concept map #main is not known');
  });
});

test('now() has whole seconds, as in the HL7 engine', () => {
  expect(valueOf('(now())').valueDateTime).toMatch(/T\d\d:\d\d:\d\d[+-]\d\d:\d\d$/);
});
