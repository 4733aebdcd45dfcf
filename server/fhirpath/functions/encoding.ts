import { isUtf8 } from 'node:buffer';
import { fault } from '../context.js';
import type { Family, FunctionDefinition } from './definition.js';
import { textFunction } from './strings.js';

type Formats = Readonly<Record<string, (text: string) => string | undefined>>;

function byFormat(formats: Formats): FunctionDefinition {
  return textFunction(1, 'string', (text, format, _, { name, context }) => {
    if (Object.hasOwn(formats, format)) return formats[format]?.(text);
    throw fault(context, `${name} does not know the format "${format}". Use ${Object.keys(formats).join(', ')}.`);
  });
}

/** Node's decoders skip what they cannot read, which would give a wrong text where there should be none. */
function decoder(encoding: 'hex' | 'base64', form: RegExp): (text: string) => string | undefined {
  return (text) => {
    const compact = text.replace(/\s/g, '');
    const isWhole = encoding === 'hex' ? compact.length % 2 === 0 : compact.length % 4 !== 1;
    const bytes = isWhole && form.test(compact) && Buffer.from(compact, encoding);
    return bytes && isUtf8(bytes) ? bytes.toString() : undefined;
  };
}

const entities = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0' }));
const escapes: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export function unescapeHtml(text: string): string {
  return text.replace(/&(?:#(\d+|x[\da-f]+)|(\w+));/gi, (whole, number?: string, name?: string) => {
    const code = Number(`0${number}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : (entities.get(name ?? '') ?? whole);
  });
}

const base64 = (text: string): string => Buffer.from(text).toString('base64');

export const encoding: Family = {
  encode: byFormat({
    hex: (text) => Buffer.from(text).toString('hex'),
    base64,
    urlbase64: (text) => base64(text).replaceAll('+', '-').replaceAll('/', '_'),
    ascii: (text) => text.replace(/\P{ASCII}/gu, '?'),
  }),
  decode: byFormat({
    hex: decoder('hex', /^[\da-f]*$/i),
    base64: decoder('base64', /^[a-z\d+/]*={0,2}$/i),
    urlbase64: decoder('base64', /^[\w-]*={0,2}$/),
  }),
  escape: byFormat({
    html: (text) => text.replace(/[&<>"']/g, (character) => escapes[character] ?? character),
    json: (text) => JSON.stringify(text).slice(1, -1),
  }),
  unescape: byFormat({
    html: unescapeHtml,
    json: (text) => text.replace(/\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g, (escape) => JSON.parse(`"${escape}"`) as string),
  }),
};
