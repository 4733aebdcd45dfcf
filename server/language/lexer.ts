import { failure, type Location, type SmelterError, type Span } from '../model/issue.js';
import { locator } from '../model/location.js';
import { adviceAt } from './habits.js';
import { readToken, unclosed, type Token } from './tokens.js';

const whiteSpace = /\s/;
const restOfLine = /[^\r\n]*/y;
const noComments: readonly Span[] = [];

/** A cursor over the tokens of one text. The FML and FHIRPath parsers share it, so each goes on where the other stops. */
export class Lexer {
  token: Token;
  /** The end of the token before this one. */
  previousEnd = 0;
  private previous: Token | undefined = undefined;
  /** The comments between the token before and this one, with their markers. */
  comments = noComments;
  readonly locate: (span: Span) => Location;

  constructor(
    readonly text: string,
    file?: string,
  ) {
    this.locate = locator(text, file);
    this.token = this.scan(0);
  }

  /** Moves on by one token, and returns the one that it leaves. */
  take(): Token {
    const { token } = this;
    this.moveTo(token.end);
    this.previous = token;
    return token;
  }

  moveTo(offset: number): void {
    this.previous = undefined;
    this.previousEnd = offset;
    this.token = this.scan(offset);
  }

  /** The token after the current one, or after the given one. */
  peek(after: Token = this.token): Token {
    const { comments } = this;
    const token = this.scan(after.end);
    this.comments = comments;
    return token;
  }

  /** Whether the token is this symbol or unquoted word. */
  at(value: string, token: Token = this.token): boolean {
    return token.value === value && (token.kind === 'symbol' || token.kind === 'name');
  }

  accept(value: string): boolean {
    if (!this.at(value)) return false;
    this.take();
    return true;
  }

  expect(value: string, wanted?: string): Token {
    if (!this.at(value)) throw this.expected(wanted ?? `"${value}"`);
    return this.take();
  }

  /** The span from an offset to the end of the last token taken. */
  since(start: number): Span {
    return { start, end: this.previousEnd };
  }

  breaksLine(start: number, end: number): boolean {
    return /[\r\n]/.test(this.text.slice(start, end));
  }

  expected(wanted: string, hint = ''): SmelterError {
    const { token, previous } = this;
    // A quote left open swallows the text up to the next one, and the parser stumbles only there.
    if (previous && this.breaksLine(previous.start, previous.end)) {
      return this.error(unclosed(this.text.charAt(previous.start)), { start: previous.start, end: previous.start + 1 });
    }
    const advice = adviceAt(this.text, token.start);
    if (token.kind === 'invalid') return this.error(token.value + advice, token);
    if (token.kind === 'end') {
      const end = this.previousEnd;
      return this.error(`Expected ${wanted}, but the text ends here.`, { start: end, end });
    }
    const shown = this.text.slice(token.start, Math.min(token.end, token.start + 40)).split(/[\r\n]/)[0];
    const quoted = token.kind === 'single' || token.kind === 'double';
    return this.error(
      `Expected ${wanted}, but found ${quoted ? `the text ${shown}` : `"${shown}"`}.${advice || hint}`,
      token,
    );
  }

  error(message: string, span: Span): SmelterError {
    return failure('unreadable', message, { location: this.locate(span) });
  }

  private scan(from: number): Token {
    const { text } = this;
    let comments: Span[] | undefined;
    let start = from;
    for (;;) {
      const code = text.charCodeAt(start);
      if (code === 32 || (code >= 9 && code <= 13) || (code > 127 && whiteSpace.test(text.charAt(start)))) {
        start++;
        continue;
      }
      const end = code === 47 ? commentEnd(text, start) : start;
      if (end <= start) {
        this.comments = comments ?? noComments;
        if (end === start) return readToken(text, start);
        return { kind: 'invalid', value: 'Expected "*/" to close this comment.', start, end: text.length };
      }
      (comments ??= []).push({ start, end });
      start = end;
    }
  }
}

/** Where a comment ends: at its start if there is none, and -1 if it is never closed. */
function commentEnd(text: string, start: number): number {
  if (text[start + 1] === '*') {
    const close = text.indexOf('*/', start + 2);
    return close < 0 ? -1 : close + 2;
  }
  if (text[start + 1] !== '/') return start;
  restOfLine.lastIndex = start;
  restOfLine.test(text);
  return restOfLine.lastIndex;
}
