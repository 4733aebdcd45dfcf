import { unescapeHtml } from '../../fhirpath/functions/encoding.js';
import { failure } from '../../model/issue.js';
import { text, transform } from './transform.js';

interface Escaping {
  decode(source: string): string;
  encode(source: string): string;
}

const entityNames: Readonly<Record<string, string>> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos' };
const controls: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

const xml: Escaping = {
  decode: unescapeHtml,
  encode: (source) => source.replace(/[&<>"']/g, (character) => `&${entityNames[character]};`),
};

const json: Escaping = {
  decode: (source) =>
    source.replace(/\\(u[\da-fA-F]{4}|[bfnrt"'\\/])/g, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (controls[code] ?? code),
    ),
  encode: (source) => JSON.stringify(source).slice(1, -1),
};

const formats: ReadonlyMap<string, Escaping> = new Map([
  ['plain', { decode: (source) => source, encode: (source) => source }],
  ['xml', xml],
  ['html', xml],
  ['json', json],
  ['java', json],
]);

function escaping(name: string): Escaping {
  const format = formats.get(name.toLowerCase());
  if (!format) throw failure('failed', `escape() has no format "${name}". Use ${[...formats.keys()].join(', ')}.`);
  return format;
}

export const escape = transform({
  summary: 'A text decoded from one format and encoded in another: plain, xml, html, json or java.',
  parameters: [text('source'), text('from'), text('to')],
  returns: 'string',
  apply: ([source, from, to]) => escaping(to).encode(escaping(from).decode(source)),
});
