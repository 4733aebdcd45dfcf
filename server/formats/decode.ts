import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { failure, type SmelterError } from '../model/issue.js';
import { locator } from '../model/location.js';
import type { Content } from './content.js';
import { findSyntax, type Syntax } from './syntax.js';

export interface Decoded {
  /** Without a byte-order mark. */
  readonly text: string;
  readonly syntax: Syntax | undefined;
}

/** The text of a document and what it is written in. Bytes that have no certain reading are refused. */
export function decode(content: Content): Decoded {
  const { data } = content;
  const marked = typeof data === 'string' ? data : decodeBytes(asBuffer(data), content);
  const text = marked.charCodeAt(0) === 0xfeff ? marked.slice(1) : marked;
  return { text, syntax: findSyntax(text, content) };
}

function asBuffer(data: Uint8Array): Buffer {
  return Buffer.isBuffer(data) ? data : Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

function decodeBytes(bytes: Buffer, content: Content): string {
  const wide = wideCharset(bytes);
  if (wide) return decodeAs(wide, bytes, content);
  const utf8 = isUtf8(bytes) ? bytes.toString() : undefined;
  // ASCII reads the same in every charset but those that switch by escape sequences.
  if (utf8?.length === bytes.length && !utf8.includes('\x1b')) return utf8;
  const declared = bytes[0] === 0xef && bytes[1] === 0xbb ? [] : legacyCharsets(bytes, content);
  // Text in a single-byte charset is all but never valid UTF-8, while UTF-8 is often sent under such a default label.
  if (utf8 !== undefined && declared.every((charset) => singleByte.test(charset))) return utf8;
  const [text, other = text] = declared.map((charset) => decodeAs(charset, bytes, content));
  if (text === undefined) throw undecodable('UTF-8', bytes.toString(), content);
  if (text === other) return text;
  const [outer, inner] = declared;
  throw failure('unreadable', `The media type says ${outer} and the XML declaration says ${inner}. Make them agree.`);
}

/** UTF-16 and UTF-32 show in their byte-order mark, or in the zero bytes of the first characters. */
function wideCharset(bytes: Buffer): string | undefined {
  const first = bytes[0];
  const second = bytes[1];
  if (first === 0 && second === 0) return bytes[3] ? 'UTF-32BE' : undefined;
  if (first === 0 || (first === 0xfe && second === 0xff)) return 'UTF-16BE';
  if (second !== 0 && !(first === 0xff && second === 0xfe)) return undefined;
  return bytes[2] === 0 && bytes[3] === 0 ? 'UTF-32LE' : 'UTF-16LE';
}

const singleByte = /^(iso[-_]?8859|latin|(windows|cp)-?125\d|koi8|mac|(cp|ibm)-?(437|85\d)|binary)/i;

/** A Unicode label says nothing here: the bytes have already shown whether they are UTF-8 or UTF-16. */
function legacyCharsets(bytes: Buffer, { mediaType = '' }: Content): string[] {
  const labels = [
    /;\s*charset\s*=\s*["']?([^\s;"']+)/i.exec(mediaType)?.[1],
    /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)/.exec(bytes.toString('latin1', 0, 1024))?.[1],
  ];
  return labels.filter(
    (label): label is string => label !== undefined && !/^(utf|ucs|unicode|(us-)?ascii)/i.test(label),
  );
}

function decodeAs(charset: string, bytes: Buffer, content: Content): string {
  const iconv = createRequire(import.meta.url)('iconv-lite') as typeof Iconv;
  // Files labelled Latin-1 hold Windows' quotes and euro signs where Latin-1 has control codes.
  const actual = /^(iso[-_]?8859-?1|latin-?1)$/i.test(charset) ? 'windows-1252' : charset;
  if (/^(base64|hex)$/i.test(actual) || !iconv.encodingExists(actual)) {
    throw failure('unreadable', `The charset "${charset}" is not known. Save the content as UTF-8.`);
  }
  const text = iconv.decode(bytes, actual, { stripBOM: false });
  const intact = charset.startsWith('UTF-')
    ? !/\p{Surrogate}/u.test(text) && iconv.encode(text, actual).equals(bytes)
    : !text.includes('\ufffd');
  if (!intact) throw undecodable(charset, text, content);
  return text;
}

function undecodable(charset: string, lossy: string, content: Content): SmelterError {
  const found = lossy.search(/[\ufffd\p{Surrogate}]/u);
  const start = found < 0 ? lossy.length : found;
  return failure(
    findSyntax(lossy, content) ? 'unreadable' : 'unsupported-format',
    `The content has bytes that are not valid ${charset}. Save it as UTF-8, or declare its encoding: ` +
      'with "charset" in the media type, or in the XML declaration.',
    { location: locator(lossy, content.name)({ start, end: start + 1 }) },
  );
}
