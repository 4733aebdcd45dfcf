import { fhir, read, refusal, xhtml } from './trees.js';

const body = '<id value="a"/><name id="n"><family value="A &amp; B"/></name>';
const clean = `<Patient ${fhir}>${body}</Patient>`;
const withDiv = (div) => ({ resourceType: 'Patient', text: { div } });

test.each([
  `\r\n\r\n<?xml version="1.0"?>\r\n${clean}\r\n`,
  `<?xml-stylesheet href="a.xsl"?><!-- a --><Patient ${fhir}><!-- b -->${body}<![CDATA[ ]]></Patient>`,
  `<!DOCTYPE Patient SYSTEM "patient.dtd" [<!ENTITY unused "x">]>${clean}`,
  `<f:Patient xmlns:f="http://hl7.org/fhir">${body.replace(/<(\/?)/g, '<$1f:')}</f:Patient>`,
  `<Patient ${fhir} xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:schemaLocation="a b">${body}</Patient>`,
])('%j gives the result of the clean file', (text) => {
  expect(read(text).xml()).toBe(clean);
  expect(read(text).issues).toEqual([]);
});

test.each(['"text"', 'SYSTEM "patient.txt"'])('the entity %s is not expanded', (definition) => {
  const text = `<!DOCTYPE Patient [<!ENTITY e ${definition}>]>\n<Patient ${fhir}><id value="&e;"/></Patient>`;
  expect(refusal(() => read(text))).toMatchObject({ message: expect.stringContaining('&e;'), location: { line: 2 } });
});

test.each(['<a>\n<b></a>', '<a>\n<p:b/></a>', '<a/>\n<a/>', '<a>\n<b c="1" c="2"/></a>'])(
  '%j is refused at its line',
  (text) => {
    expect(refusal(() => read(text))).toMatchObject({ kind: 'unreadable', location: { line: 2 } });
  },
);

test('what is skipped or bent is reported', () => {
  const { notes, value } = read(
    '<Patient><gender value="male" colour="red"/><active value="true"/><birthDate>2020</birthDate><hobby/></Patient>',
  );
  expect(value()).toEqual({ resourceType: 'Patient', active: true, gender: 'male' });
  expect(notes).toEqual([
    'information Patient',
    'warning Patient.gender',
    'information Patient.active',
    'warning Patient.birthDate',
    'warning Patient.hobby',
  ]);
});

test('white space, markup and nested resources survive', () => {
  const resource = {
    ...withDiv(`<div ${xhtml}>a\r\n&quot;<br title='b\r\n' /></div>`),
    name: [{ text: ' <a>\t"\r\n😀 ' }],
  };
  const bundle = { resourceType: 'Bundle', entry: [{ resource }] };
  expect(read(read(bundle).xml()).value()).toEqual(bundle);
});

test('a narrative with prefixes or CDATA becomes plain XHTML', () => {
  const div = '<h:div><h:p xml:lang="en"><![CDATA[a<b]]></h:p></h:div>';
  const text = `<Patient ${fhir} xmlns:h="http://www.w3.org/1999/xhtml"><text>${div}</text></Patient>`;
  expect(read(text).value()).toEqual(withDiv(`<div ${xhtml}><p xml:lang="en">a&lt;b</p></div>`));
});

test.each([
  ['plain & simple', 'plain &amp; simple'],
  ['<p>a</p><p>b</p>', '<p>a</p><p>b</p>'],
  ['<div>a&nbsp;b</div>', 'a\u00a0b'],
  ['<div xmlns:p="">a</div>', 'a'],
  ['<xml:a:b/>', '&lt;xml:a:b/&gt;'],
  ['<div><b></div>', '&lt;div&gt;&lt;b&gt;&lt;/div&gt;'],
  [
    '</div></text><active value="true"/><text><div>',
    '&lt;/div&gt;&lt;/text&gt;&lt;active value="true"/&gt;&lt;text&gt;&lt;div&gt;',
  ],
  [`<?xml version="1.0"?><!DOCTYPE div><div ${xhtml}>a</div>`, 'a'],
])('the narrative %j stays inside one div', (div, content) => {
  expect(read(withDiv(div)).xml()).toBe(`<Patient ${fhir}><text><div ${xhtml}>${content}</div></text></Patient>`);
});

test.each(['\u0000', '\u000b', '\ud800', '\uffff'])('the character %j is an error with its path', (character) => {
  expect(refusal(read({ resourceType: 'Patient', name: [{ text: character }] }).xml).path).toBe('Patient.name[0].text');
  expect(refusal(read(withDiv(character)).xml).path).toBe('Patient.text.div');
});

test('an extension on an attribute is an error, not a loss', () => {
  const source = { resourceType: 'Patient', extension: [{ url: 'a', _url: { id: 'b' } }] };
  expect(refusal(read(source).xml).path).toBe('Patient.extension[0].url');
});
