import { decodeFile } from '../../../server/workbench/text/decode-file.js';

const declaring = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?><n>Müller</n>`;

test.each([
  ['UTF-8 with a byte order mark', Buffer.from('\ufeff"Müller"'), '"Müller"'],
  ['UTF-16', Buffer.from('\ufeff"Müller"', 'utf16le'), '"Müller"'],
  ['the encoding that XML declares', Buffer.from(declaring('ISO-8859-1'), 'latin1'), declaring('ISO-8859-1')],
  ['UTF-8 that calls itself UTF-16', Buffer.from(declaring('utf-16')), declaring('utf-16')],
])('reads %s', (_, bytes, text) => {
  expect(decodeFile('a', bytes)).toBe(text);
});

test('refuses bytes that it would have to replace', () => {
  expect(() => decodeFile('a.json', Buffer.from('"Müller"', 'latin1'))).toThrow('a.json cannot be read as UTF-8 text.');
});
