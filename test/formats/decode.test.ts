import iconv from 'iconv-lite';
import { decode } from '../../server/formats/decode.js';
import { read, refusal } from './trees.js';

const text = '{"name":"Müller € Š"}';
const declared = (charset) => `<?xml version="1.0" encoding="${charset}"?><a b="Müller"/>`;

test.each(['utf8', 'utf16le', 'utf16be', 'utf32le', 'utf32be'])(
  '%s reads with and without a byte-order mark',
  (charset) => {
    for (const addBOM of [true, false]) {
      expect(decode({ data: iconv.encode(text, charset, { addBOM }) })).toEqual({ text, syntax: 'json' });
    }
  },
);

test('a legacy charset comes from the media type or the XML declaration', () => {
  expect(decode({ data: iconv.encode(text, 'cp1252'), mediaType: 'text/plain; charset="ISO-8859-1"' }).text).toBe(text);
  const data = iconv.encode(`\n${declared('windows-1250')}`, 'cp1250');
  expect(decode({ data, mediaType: 'text/xml; charset=utf-8' }).text).toContain('Müller');
});

test.each(['UTF-16', 'ISO-8859-1', 'windows-1250'])('UTF-8 that is labelled %s is not garbled', (charset) => {
  expect(decode({ data: Buffer.from(declared(charset)) }).text).toContain('Müller');
});

test('undeclared bytes that are not UTF-8 are refused at their place', () => {
  expect(refusal(() => decode({ data: Buffer.from('{\n"a":"Müller"}', 'latin1') }))).toMatchObject({
    kind: 'unreadable',
    message: expect.stringContaining('not valid UTF-8'),
    location: { line: 2, column: 7 },
  });
});

test('two declarations that give different texts, an unknown charset and cut UTF-16 are refused', () => {
  const data = Buffer.from(declared('ISO-8859-1'), 'latin1');
  expect(refusal(() => decode({ data, mediaType: 'text/xml;charset=koi8-r' })).message).toMatch(/koi8-r.*ISO-8859-1/);
  expect(refusal(() => decode({ data, mediaType: 'text/xml;charset=klingon' })).message).toContain('"klingon"');
  expect(refusal(() => decode({ data: Buffer.from(text, 'utf16le').subarray(0, -1) })).message).toContain('UTF-16');
});

test.each([
  [' <a/>', 'application/json', 'xml'],
  ['\n{}', 'application/x-www-form-urlencoded', 'json'],
  ['/// url = "x"', 'application/xml', 'fml'],
  ['map "x" = "y"', undefined, 'fml'],
  ['oops', 'application/fhir+json; fhirVersion=4.0', 'json'],
  ['oops', 'text/fhir-mapping', 'fml'],
  ['a,b', 'text/csv', undefined],
])('%j sent as %s is %s', (data, mediaType, syntax) => {
  expect(decode({ data, mediaType }).syntax).toBe(syntax);
});

test('content is unsupported only if neither its look nor its media type is known', () => {
  expect(refusal(() => read('a,b', { mediaType: 'text/csv' })).kind).toBe('unsupported-format');
  expect(refusal(() => read(Buffer.from([0x89, 0x50, 0x4e, 0x47]))).kind).toBe('unsupported-format');
  expect(refusal(() => read('a,b', { mediaType: 'application/json' })).kind).toBe('unreadable');
  expect(refusal(() => read(' ', { name: 'a.json' })).message).toContain('empty');
  expect(refusal(() => read('// exported\n{}')).message).toContain('cannot have comments');
});
