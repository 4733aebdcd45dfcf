import type { Span } from '../model/issue.js';

export type Token = Span & {
  /** `backtick`, `single` and `double` are quoted texts. An `invalid` token fails only if a parser needs it. */
  readonly kind: 'name' | 'backtick' | 'single' | 'double' | 'number' | 'temporal' | 'symbol' | 'invalid' | 'end';
  /** The text, without quotes and escapes. For an `invalid` token, what is wrong with it. */
  readonly value: string;
};

const namePattern = /[A-Za-z_]\w*/y;
const numberPattern = /\d+(?:\.\d+|L\b)?/y;
const symbolPattern = /->|[<>!]=|!~|\$(?:this|index|total)\b|[-+*/&|<>=~%.,:;()[\]{}]/y;

const date = String.raw`\d{4}(?:-\d\d(?:-\d\d)?)?`;
const time = String.raw`\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?`;
const temporalPattern = new RegExp(String.raw`@(?:T${time}|${date}(?:T(?:${time}(?:Z|[+-]\d\d:\d\d)?)?)?)`, 'y');

const quoteKinds = { "'": 'single', '"': 'double', '`': 'backtick' } as const;

// prettier-ignore
const escapes: Readonly<Record<string, string>> = {
  "'": "'", '"': '"', '`': '`', '\\': '\\', '/': '/', f: '\f', n: '\n', r: '\r', t: '\t',
};

/** The token of FML or FHIRPath that starts at an offset, where there is no white space or comment. */
export function readToken(text: string, start: number): Token {
  const first = text[start];
  if (first === undefined) return { kind: 'end', value: '', start, end: start };
  if (text.startsWith('``', start)) return { kind: 'invalid', value: 'A name cannot be empty.', start, end: start + 2 };
  if (first === "'" || first === '"' || first === '`') return readQuoted(text, start, first);
  return (
    match('name', namePattern, text, start) ??
    match('symbol', symbolPattern, text, start) ??
    match('number', numberPattern, text, start) ??
    match('temporal', temporalPattern, text, start) ??
    readStray(text, start)
  );
}

function match(kind: Token['kind'], pattern: RegExp, text: string, start: number): Token | undefined {
  pattern.lastIndex = start;
  if (!pattern.test(text)) return undefined;
  return { kind, value: text.slice(start, pattern.lastIndex), start, end: pattern.lastIndex };
}

function readStray(text: string, start: number): Token {
  const character = String.fromCodePoint(text.codePointAt(start) ?? 0);
  const value =
    character === '@'
      ? 'Expected a date or time after "@", such as @2024-03-05 or @T14:30.'
      : `The character ${JSON.stringify(character)} is allowed only between quotes.`;
  return { kind: 'invalid', value, start, end: start + character.length };
}

function readQuoted(text: string, start: number, mark: keyof typeof quoteKinds): Token {
  let value = '';
  let from = start + 1;
  let badEscape: string | undefined;
  for (let at = from; at < text.length; at++) {
    if (text[at] === mark) {
      const end = at + 1;
      if (badEscape === undefined) return { kind: quoteKinds[mark], value: value + text.slice(from, at), start, end };
      return { kind: 'invalid', value: `${badEscape} is not an escape. Write \\\\ for a backslash.`, start, end };
    }
    if (text[at] !== '\\') continue;
    const unicode = /^u[\da-fA-F]{4}/.test(text.slice(at + 1, at + 6));
    const escaped = unicode
      ? String.fromCharCode(parseInt(text.slice(at + 2, at + 6), 16))
      : escapes[text[at + 1] ?? ''];
    if (escaped === undefined) badEscape ??= text.slice(at, at + 2);
    value += text.slice(from, at) + (escaped ?? '');
    at += unicode ? 5 : 1;
    from = at + 1;
  }
  return { kind: 'invalid', value: unclosed(mark), start, end: start + 1 };
}

export function unclosed(mark: string): string {
  return `Expected a closing ${mark} for the text that starts here.`;
}

/** A text between quotes, as `readToken` reads it back. */
export function quote(text: string, mark: keyof typeof quoteKinds): string {
  const escaped = text.replace(/[\\'"`\p{Cc}\p{Cs}\u2028\u2029]/gu, (character) => {
    if (character !== mark && Object.hasOwn(quoteKinds, character)) return character;
    const letter = Object.keys(escapes).find((key) => escapes[key] === character);
    return `\\${letter ?? `u${character.charCodeAt(0).toString(16).padStart(4, '0')}`}`;
  });
  return mark + escaped + mark;
}

export function isName(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text);
}

/** A name as FML writes it: between backticks if it is no plain word. */
export function quoteName(name: string): string {
  return isName(name) && name !== 'true' && name !== 'false' ? name : quote(name, '`');
}
