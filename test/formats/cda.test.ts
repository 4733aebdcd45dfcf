import { fromV3Timestamp, toV3Timestamp } from '../../server/formats/cda/timestamp.js';
import { writeTreeText } from '../../server/formats/write.js';
import { runRules } from '../engine/harness.js';
import { documentTypes as types } from './document-model.js';
import { read, xhtml } from './trees.js';

const xsi = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const doc = (body, declarations = '') => `<Doc xmlns="urn:doc"${declarations}>${body}</Doc>`;
const narrative = (body) => read(doc(`<text>${body}</text>`), { types });
const div = (body) => `<div ${xhtml}>${body}</div>`;

test.each([
  [
    'a choice group keeps parts and text in order',
    doc('<name use="L P"><family>B</family>and<given>A</given></name>'),
    {
      name: { use: ['L', 'P'], item: [{ family: { xmlText: 'B' } }, { xmlText: 'and' }, { given: { xmlText: 'A' } }] },
    },
  ],
  [
    'namespaces tell namesakes apart',
    doc('<time value="2020"/><ext:time value="202101"/>', ' xmlns:ext="urn:doc:ext"'),
    { time: { value: '2020' }, extTime: { value: '2021-01' } },
  ],
  [
    'xsi:type makes a choice',
    doc(
      '<value xsi:type="PQ" value="1.5" ext:set="s"/><value xsi:type="ST">a</value>',
      `${xsi} xmlns:ext="urn:doc:ext"`,
    ),
    {
      value: [
        { resourceType: 'PQ', value: 1.5, extSet: 's' },
        { resourceType: 'ST', xmlText: 'a' },
      ],
    },
  ],
  [
    'xsi:type names a subtype',
    doc('<time xsi:type="IVL"><low value="2020"/></time>', xsi),
    { time: { resourceType: 'IVL', low: { value: '2020' } } },
  ],
  ['a primitive has a value attribute', doc('<count value="3"/>'), { count: 3 }],
])('%s, both ways', (_, xml, members) => {
  const json = { resourceType: 'Doc', ...members };
  expect(read(xml, { types }).value()).toEqual(json);
  expect(read(xml, { types }).issues).toEqual([]);
  expect(read(json, { types }).xml()).toBe(xml);
});

test('without xsi:type the default type applies, and without either the item is reported', () => {
  const result = read(doc('<value value="1"/><period><low value=" 2020 "/></period>'), { types });
  expect(result.xml()).toBe(doc('<period xsi:type="IVL"><low value="2020"/></period>', xsi));
  expect(result.notes).toEqual(['warning Doc.value']);
});

test('a logical model needs no resourceType, and another one only warns', () => {
  const type = types.find('Doc');
  expect(read({ count: 1 }, { types, type }).issues).toEqual([]);
  const { issues, value } = read({ resourceType: 'Other', count: 1 }, { types, type });
  expect(value()).toEqual({ resourceType: 'Doc', count: 1 });
  expect(issues).toMatchObject([{ severity: 'warning', message: expect.stringMatching(/Other.*Doc/) }]);
});

test('pretty output adds no white space among text', () => {
  const name = '<name><given>A</given>-<given>B</given></name>';
  expect(writeTreeText(read(doc(name), { types }).root, { format: 'xml', pretty: true })).toContain(`\n  ${name}\n`);
});

test.each([
  ['202403051430+0100', '2024-03-05T14:30:00+01:00', '20240305143000+0100'],
  ['2024030514', '2024-03-05T14:00:00', '20240305140000'],
  ['20240305143059.1230-0530', '2024-03-05T14:30:59.1230-05:30', '20240305143059.1230-0530'],
  ['20240305143059Z', '2024-03-05T14:30:59Z', '20240305143059+0000'],
  ['20240305+0100', '2024-03-05', '20240305'],
  ['20241305', '20241305', '20241305'],
  ['unknown', 'unknown', 'unknown'],
])('the timestamp %s reads as %s and is written as %s', (v3, dateTime, written) => {
  expect(fromV3Timestamp(v3)).toBe(dateTime);
  expect(toV3Timestamp(dateTime)).toBe(written);
});

test.each([
  ['<paragraph ID="a">x &lt; y<br/></paragraph>', '<p id="a">x &lt; y<br/></p>'],
  ['<content styleCode="Bold Italics">a</content>', '<span style="font-weight: bold; font-style: italic">a</span>'],
  ['<content revised="delete">a</content>', '<span class="strikethrough">a</span>'],
  ['<list listType="ordered"><item>a</item></list>', '<ol><li>a</li></ol>'],
  [
    '<table border="1"><tr><td colspan="2">a</td></tr></table>',
    '<table border="1"><tr><td colspan="2">a</td></tr></table>',
  ],
  ['<linkHtml href="https://example.org">a</linkHtml>', '<a href="https://example.org">a</a>'],
  ['<renderMultiMedia referencedObject="m1"/>', '<img src="m1"/>'],
])('the narrative %s is %s, both ways', (cda, html) => {
  const result = narrative(`\n  ${cda}\n`);
  expect(result.issues).toEqual([]);
  expect(result.value().text).toBe(div(html));
  expect(result.xml()).toBe(doc(`<text>${cda}</text>`));
});

test.each([
  ['<script>run()</script>a', 'a'],
  ['<linkHtml href=" Java&#9;Script:run()">a</linkHtml>', '<a>a</a>'],
  ['<renderMultiMedia referencedObject="data:text/html,a"/>', '<img/>'],
  ['<content onclick="run()">a</content>', '<span>a</span>'],
  ['<content styleCode="background:url(javascript:run())">a</content>', '<span>a</span>'],
  ['<iframe src="a">b</iframe>', 'b'],
])('%s leaves no script, and a warning', (cda, html) => {
  expect(narrative(cda).value().text).toBe(div(html));
  expect(narrative(cda).notes).toEqual(['warning Doc.text']);
});

test('XHTML that CDA lacks leaves its text, and a broken narrative becomes text', () => {
  const written = (text) => read({ resourceType: 'Doc', text }, { types }).xml();
  expect(written(div('<pre>a</pre><script>run()</script>'))).toBe(doc('<text>a</text>'));
  expect(written('</text><b>')).toBe(doc('<text>&lt;/text&gt;&lt;b&gt;</text>'));
});

test('a model whose type is a URL is named by its root element, as in the HL7 engine', () => {
  const url = 'http://example.org/StructureDefinition/Form';
  const element = [{ path: 'Form' }, { path: 'Form.note', max: '1', type: [{ code: 'string' }] }];
  const load = [{ resourceType: 'StructureDefinition', url, type: url, kind: 'logical', differential: { element } }];
  const { json } = runRules(`src -> tgt.note = 'a' "note";`, {}, { to: 'Form', load });
  expect(json).toEqual({ resourceType: 'Form', note: 'a' });
});
