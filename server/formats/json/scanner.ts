import { failure, type SmelterError } from '../../model/issue.js';
import { tooDeep } from '../depth.js';
import type { SourceText } from '../source-text.js';

export const quote = 0x22;
export const openBrace = 0x7b;
export const closeBrace = 0x7d;
export const openBracket = 0x5b;
export const closeBracket = 0x5d;
export const nullStart = 0x6e;
const comma = 0x2c;
const colon = 0x3a;
const backslash = 0x5c;

const scalar = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const escape = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/**
 * The tokens of a JSON text. `JSON.parse` cannot serve: it changes a decimal's digits, hides duplicate keys and gives
 * no places. Objects and arrays are read with `if (enter(close)) do { ... } while (next(close))`.
 */
export class JsonScanner {
  private readonly text: string;
  readonly codes: Uint8Array;
  position = 0;
  private depth = 0;

  constructor(
    private readonly source: SourceText,
    private readonly maxDepth: number,
  ) {
    this.text = source.text;
    this.codes = source.codes();
  }

  /** Moves to the next token and gives its first character, or -1 at the end. */
  peek(): number {
    const { codes } = this;
    for (let at = this.position; at < codes.length; at++) {
      const code = codes[at] as number;
      if (code > 0x20 || (code !== 0x20 && code !== 0x0a && code !== 0x0d && code !== 0x09)) {
        this.position = at;
        return code;
      }
    }
    this.position = codes.length;
    return -1;
  }

  /** Steps into the object or array at hand, and tells whether it has a first member. */
  enter(close: number): boolean {
    if (this.depth >= this.maxDepth) throw tooDeep(this.maxDepth, this.source.locate(this.position));
    this.position++;
    if (this.peek() === close) {
      this.position++;
      return false;
    }
    this.depth++;
    return true;
  }

  /** Tells whether another member follows, and steps out if none does. */
  next(close: number): boolean {
    const code = this.peek();
    if (code !== comma && code !== close) throw this.unexpected(`"," or "${String.fromCharCode(close)}"`);
    this.position++;
    if (code === comma) return true;
    this.depth--;
    return false;
  }

  /** Reads a key and its colon. */
  key(): string {
    if (this.peek() !== quote) throw this.unexpected('a key in double quotes');
    const key = this.string();
    this.colon();
    return key;
  }

  colon(): void {
    if (this.peek() !== colon) throw this.unexpected('":"');
    this.position++;
  }

  string(): string {
    const { text, codes } = this;
    const start = this.position + 1;
    let escaped = false;
    for (let at = start; at < codes.length; at++) {
      const code = codes[at] as number;
      if (code === quote) {
        this.position = at + 1;
        return escaped ? (JSON.parse(text.slice(start - 1, at + 1)) as string) : text.slice(start, at);
      }
      if (code === backslash) {
        escape.lastIndex = at;
        if (!escape.test(text)) throw this.malformed('this is not an escape. Write a backslash as \\\\', at, at + 2);
        escaped = true;
        at++;
      } else if (code < 0x20) {
        throw this.malformed('a string holds a line break or control character. Close it, or use an escape', at);
      }
    }
    throw this.malformed('a string is not closed', start - 1);
  }

  /** Reads a number, `true`, `false` or `null`, as written. */
  literal(): string {
    const start = (scalar.lastIndex = this.position);
    if (!scalar.test(this.text)) throw this.unexpected('a value');
    return this.text.slice(start, (this.position = scalar.lastIndex));
  }

  /** Passes over a value, which must still be well-formed. */
  skip(): void {
    const code = this.peek();
    if (code === quote) this.string();
    else if (code !== openBrace && code !== openBracket) this.literal();
    else {
      const close = code === openBrace ? closeBrace : closeBracket;
      if (!this.enter(close)) return;
      do {
        if (code === openBrace) this.key();
        this.skip();
      } while (this.next(close));
    }
  }

  /** Whether the object at hand starts with this key. The position stays where it is. */
  opensWith(key: string): boolean {
    const position = this.position++;
    const found = this.peek() === quote && this.text.startsWith(key, this.position + 1);
    this.position = position;
    return found;
  }

  /** The string under a key of the object at hand. The position stays where it is. */
  lookAhead(key: string): string | undefined {
    const { position, depth } = this;
    let found: string | undefined;
    if (this.enter(closeBrace)) {
      do {
        if (this.key() === key && this.peek() === quote) found = this.string();
        else this.skip();
      } while (found === undefined && this.next(closeBrace));
    }
    this.position = position;
    this.depth = depth;
    return found;
  }

  end(): void {
    if (this.peek() !== -1) throw this.unexpected('the end of the text');
  }

  duplicate(key: string, start: number): SmelterError {
    return failure('unreadable', `Duplicate key "${key}": it is not clear which value is meant. Keep one.`, {
      location: this.source.locate(start, start + key.length + 2),
    });
  }

  private unexpected(expected: string): SmelterError {
    const found = this.text.codePointAt(this.position);
    if (found === 0x2f) return this.malformed('it cannot have comments', this.position);
    const what = found === undefined ? 'the text ends' : `found ${JSON.stringify(String.fromCodePoint(found))}`;
    return this.malformed(`expected ${expected}, but ${what}`, this.position);
  }

  private malformed(cause: string, start: number, end?: number): SmelterError {
    return failure('unreadable', `The JSON is not well-formed: ${cause}.`, {
      location: this.source.locate(start, end),
    });
  }
}
