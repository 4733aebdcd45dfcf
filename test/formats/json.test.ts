import { parseJson, stringifyJson } from '../../server/formats/json-text.js';
import { treeFromJson } from '../../server/formats/read.js';
import { treeToJson, writeTree, writeTreeText } from '../../server/formats/write.js';
import { addChild, Node } from '../../server/model/node.js';
import { pathOf } from '../../server/model/path.js';
import { fhir, r4, read, refusal } from './trees.js';

const patient = (rest) => ({ resourceType: 'Patient', ...rest });
const extension = [{ url: 'http://example.org/x', valueBoolean: true }];

test.each(['1.50', '-0.0', '1e-7', '1.0E+30', '12345678901234567890.123456789'])(
  'the digits of %s survive',
  (digits) => {
    const text = `{"resourceType":"Observation","valueQuantity":{"value":${digits}}}`;
    expect(read(text).json()).toBe(text);
    expect(stringifyJson(parseJson(text))).toBe(text);
    expect(stringifyJson(treeToJson(treeFromJson(parseJson(text), { types: r4, onIssue() {} })))).toBe(text);
  },
);

test('a primitive and its extensions are one node, whichever comes first', () => {
  const name = [{ _given: [null, { extension }, { id: 'c' }], given: ['a', null, 'c'] }];
  const source = patient({ name, _birthDate: { extension }, _deceasedBoolean: { id: 'd' }, deceasedBoolean: false });
  const result = read(source);
  expect(result.issues).toEqual([]);
  expect(result.value()).toEqual(source);
  expect(read(result.xml()).value()).toEqual(source);
});

test('resourceType may come last, also in a contained resource', () => {
  const source = { contained: [{ name: 'A', resourceType: 'Organization' }], resourceType: 'Patient' };
  expect(read(source).json()).toBe(
    '{"resourceType":"Patient","contained":[{"resourceType":"Organization","name":"A"}]}',
  );
});

test.each([
  [{ active: 'true' }, { active: true }, 'active'],
  [{ multipleBirthInteger: '2' }, { multipleBirthInteger: 2 }, 'multipleBirthInteger'],
  [{ id: 7 }, { id: '7' }, 'id'],
  [{ name: { family: 'A' } }, { name: [{ family: 'A' }] }, 'name'],
  [{ gender: ['male'] }, { gender: 'male' }, 'gender'],
  [{ gender: null }, {}, 'gender'],
  [{ name: [] }, {}, 'name'],
  [{ name: [{ given: [null, 'B'] }] }, { name: [{ given: ['B'] }] }, 'name[0].given'],
  [
    { deceasedBoolean: true, deceasedDateTime: '2020' },
    { deceasedBoolean: true, deceasedDateTime: '2020' },
    'deceased',
  ],
])('the improper %j is read without loss, and reported', (given, mended, path) => {
  const result = read(patient(given));
  expect(result.value()).toEqual(patient(mended));
  expect(result.notes).toEqual([`information Patient.${path}`]);
});

test('what is skipped is reported with its path and line', () => {
  const { issues, value } = read(`{"resourceType": "Patient",
    "name": [{"family": "A"}, {"famliy": "B", "given": ["C"]}],
    "gender": {"code": "male"},
    "contained": [{"resourceType": "Nothing"}]}`);
  expect(value()).toEqual(patient({ name: [{ family: 'A' }, { given: ['C'] }] }));
  expect(issues.map(({ code, path, location }) => `${code} ${path} ${location.line}`)).toEqual([
    'structure Patient.name[1].famliy 2',
    'structure Patient.gender 3',
    'structure Patient.contained 4',
  ]);
  expect(issues[0].message).toContain('Did you mean "family"?');
});

test.each([
  '"id":"a","id":"b"',
  '"id":"a","active":true,"\\u0069d":"b"',
  '"gender":null,"gender":"male"',
  '"x":1,"x":2',
  '"resourceType":"Basic"',
  '"name":[{"text":"a","text":"a"}]',
])('the duplicate key in %s is refused', (members) => {
  const text = `{"resourceType":"Patient",${members}}`;
  for (const call of [() => read(text), () => read(text, { type: 'untyped' }), () => parseJson(text)]) {
    expect(refusal(call)).toMatchObject({ kind: 'unreadable', message: expect.stringContaining('Duplicate key') });
  }
});

test('a syntax error has its line and column', () => {
  const location = { file: 'a.json', line: 2, column: 10, lineText: '  "a": 1,}' };
  expect(refusal(() => parseJson('{\r\n  "a": 1,}', 'a.json'))).toMatchObject({ kind: 'unreadable', location });
});

test.each(['{"resourceType":"Observation"}', `<Observation ${fhir}/>`])(
  '%s is refused as a Patient, but is a Resource',
  (text) => {
    expect(refusal(() => read(text, { type: r4.find('Patient') })).message).toMatch(/Observation.*Patient/);
    expect(read(text, { type: r4.find('Resource') }).root.type.name).toBe('Observation');
  },
);

test('untyped JSON keeps its types, digits, lists and keys', () => {
  const text = '[{"__proto__":{"a":1},"_b":"1","c":[1.0],"d":[[true],[]],"e":[],"f":{},"":"x"},"g"]';
  expect(read(text, { type: 'untyped' }).json()).toBe(text);
  expect(stringifyJson(parseJson(text))).toBe(text);
  expect(read('{"a":null,"b":[null,1]}', { type: 'untyped' }).json()).toBe('{"b":[1]}');
});

test('untyped data is never XML', () => {
  expect(refusal(() => read('<a/>', { type: 'untyped' })).message).toContain('Send JSON');
  expect(refusal(read('{"a":1}', { type: 'untyped' }).xml).message).toContain('Ask for JSON');
});

test.each([
  ['JSON', `{"resourceType":"Patient",${'"extension":[{'.repeat(50_000)}${'}]'.repeat(50_000)}}`],
  ['XML', `<Patient ${fhir}>${'<extension>'.repeat(50_000)}${'</extension>'.repeat(50_000)}</Patient>`],
])('deep %s passes a limit, however high that is set', (_, text) => {
  expect(refusal(() => read(text, { maxDepth: 20 }))).toMatchObject({
    kind: 'limit',
    message: expect.stringContaining('20'),
  });
  expect(refusal(() => read(text, { maxDepth: 1e6 })).kind).toBe('limit');
});

test.each(['json', 'xml'] as const)('%s output is limited in depth and size, and owns its buffer', (format) => {
  const type = r4.find('Extension');
  const deep = new Node(type);
  for (let level = 0, node = deep; level < 50_000; level++) node = addChild(node, 1, new Node(type));
  expect(refusal(() => writeTree(deep, { format })).kind).toBe('limit');
  const source = patient({ name: Array.from({ length: 9000 }, (_, index) => ({ text: `é${index}` })) });
  const { root } = read(source);
  const bytes = writeTree(root, { format });
  expect(read(bytes).value()).toEqual(source);
  expect(bytes.buffer.byteLength).toBe(bytes.length);
  expect(writeTree(root, { format, maxBytes: bytes.length })).toHaveLength(bytes.length);
  expect(refusal(() => writeTree(root, { format, maxBytes: bytes.length - 1 })).kind).toBe('limit');
});

test('a result that spans several of the largest buffers is whole', () => {
  const text = JSON.stringify(patient({ name: [...'abcde'].map((letter) => ({ text: `${letter.repeat(7e6)}é` })) }));
  expect(writeTreeText(read(text).root, { format: 'json' }) === text).toBe(true);
});

test('numbers that only XML allows are rewritten, and other text is refused with its path', () => {
  const quantity = (value) =>
    read(`<Observation ${fhir}><valueQuantity><value value="${value}"/></valueQuantity></Observation>`);
  const digits = ['+007.50', '-.5', '5.'].map((value) => /"value":(.*)}}/.exec(quantity(value).json())[1]);
  expect(digits).toEqual(['7.50', '-0.5', '5']);
  expect(refusal(quantity('1,5').json).path).toBe('Observation.valueQuantity.value');
});

test('pretty output is laid out like that of JSON.stringify', () => {
  const source = patient({ name: [{ given: ['a', 'b'] }], photo: [{}] });
  expect(writeTreeText(read(source).root, { format: 'json', pretty: true })).toBe(JSON.stringify(source, null, 2));
  expect(stringifyJson(parseJson('{"a":[1.0,{"b":2}]}'), true)).toBe(
    '{\n  "a": [\n    1.0,\n    {\n      "b": 2\n    }\n  ]\n}',
  );
});

test.each([
  ['{"resourceType":"Patient","name":[{"given":["a","b"]}]}', '"b"'],
  [`<Patient ${fhir}><name><given value="a"/><given value="b"/></name></Patient>`, '<given value="b"/>'],
])('each node of %s has its stretch of text', (text, expected) => {
  const spans = new Map();
  read(text, { onNode: (node, { start, end }) => spans.set(pathOf(node), text.slice(start, end)) });
  expect(spans.get('Patient')).toBe(text);
  expect(spans.get('Patient.name[0].given[1]')).toBe(expected);
});
