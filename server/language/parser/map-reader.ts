import { SmelterError, type Issue, type Span } from '../../model/issue.js';
import { didYouMean } from '../../model/suggestion.js';
import { continuesExpression, readExpression } from '../fhirpath/parse.js';
import { Lexer } from '../lexer.js';
import type { FieldSpans, Places } from '../places.js';
import type { MapPart } from '../structure-map.js';
import type { Token } from '../tokens.js';

export type Spanned = Span & { readonly value: string };

const mostErrors = 100;

/** The lexer of a map, with what the parser has found so far and the small readings that all its parts share. */
export class MapReader extends Lexer {
  readonly places: Places = new Map();
  readonly issues: Issue[] = [];
  /** The words of the declarations that were skipped after an error. */
  readonly skippedNames = new Set<string>();
  private errors = 0;

  place<T extends MapPart>(part: T, spans: FieldSpans): T {
    this.places.set(part, spans);
    return part;
  }

  /** Notes a syntax error, and returns its place. After too many, the rest of the text is given up. */
  report(error: unknown): Span {
    if (!(error instanceof SmelterError)) throw error;
    const [issue] = error.issues;
    const place = issue?.location ?? this.token;
    const repeated = this.issues.at(-1)?.location?.start === place.start;
    if (issue && !repeated && this.errors++ < mostErrors) this.issues.push(issue);
    if (this.errors < mostErrors) return place;
    this.moveTo(this.text.length);
    return this.token;
  }

  warn(message: string, span: Span): void {
    this.issues.push({ severity: 'warning', code: 'structure', message, location: this.locate(span) });
  }

  atName({ kind }: Token = this.token): boolean {
    return kind === 'name' || kind === 'backtick' || kind === 'double';
  }

  atString({ kind }: Token = this.token): boolean {
    return kind === 'single' || kind === 'double';
  }

  /** Whether an STU3 rule, `name : for`, starts here. */
  atOldRule(): boolean {
    if (!this.breaksLine(this.previousEnd, this.token.start)) return false;
    let token = this.peek();
    while (this.at('.', token)) token = this.peek(this.peek(token));
    return this.at(':', token) && this.at('for', this.peek(token));
  }

  name(wanted: string): Token {
    if (!this.atName() || !this.token.value) throw this.expected(wanted);
    return this.take();
  }

  string(wanted: string): Token {
    if (!this.atString()) throw this.expected(`${wanted} in quotes`);
    return this.take();
  }

  nameOrString(wanted: string): Token {
    return this.atString() && this.token.value ? this.take() : this.name(wanted);
  }

  /** A name that may have dots, as those of types and STU3 rules do. */
  dottedName(wanted: string): Spanned {
    const { start } = this.token;
    let { value } = this.nameOrString(wanted);
    while (this.at('.') && this.atName(this.peek())) value += this.take().value + this.take().value;
    return { value, start, end: this.previousEnd };
  }

  acceptOneOf<T extends string>(words: readonly T[]): T | undefined {
    const { kind, value } = this.token;
    // STU3 rules have no ";", so one that is named `last` or `check` would be read into the rule before it.
    return kind === 'name' && words.includes(value as T) && !this.atOldRule() ? (this.take().value as T) : undefined;
  }

  oneOf<T extends string>(words: readonly T[]): T {
    const word = this.acceptOneOf(words);
    if (word === undefined) throw this.expectedOneOf(words);
    return word;
  }

  expectedOneOf(choices: readonly string[]): SmelterError {
    const quoted = choices.map((choice) => `"${choice}"`);
    const wanted = quoted.length > 1 ? `${quoted.slice(0, -1).join(', ')} or ${quoted.at(-1)}` : quoted.join('');
    const words = choices.filter((choice) => /^\w/.test(choice));
    return this.expected(wanted, this.token.kind === 'name' ? didYouMean(this.token.value, words) : '');
  }

  /** The text of the FHIRPath expression that starts here, less one redundant pair of parentheses. */
  expression(stopAtAs = false): Spanned {
    const { start } = this.token;
    if (this.at('(')) {
      const enclosed = this.enclosedExpression();
      if (!continuesExpression(this.token) && (stopAtAs || !this.at('as'))) return enclosed;
      this.moveTo(start);
    }
    readExpression(this, { doubleQuotedStrings: true, stopAtAs });
    return this.textSince(start);
  }

  /** The text of the FHIRPath expression between the parentheses that open here. */
  enclosedExpression(): Spanned {
    this.expect('(');
    const { start } = this.token;
    readExpression(this, { doubleQuotedStrings: true });
    const text = this.textSince(start);
    this.expect(')', 'an operator or ")"');
    return text;
  }

  /** The comments before the token, as lines of documentation. */
  commentsBefore(): string[] {
    return this.comments.map((comment) => this.commentText(comment));
  }

  /** Takes the comments on the line of the last token, which belong to what it ends. */
  commentsAfter(): string[] {
    if (this.comments.length === 0) return [];
    const own = this.comments.findIndex(({ start }) => this.breaksLine(this.previousEnd, start));
    const after = own < 0 ? this.comments : this.comments.slice(0, own);
    this.comments = this.comments.slice(after.length);
    return after.map((comment) => this.commentText(comment));
  }

  commentText({ start, end }: Span): string {
    const comment = this.text.slice(start, end);
    if (comment.startsWith('//')) return comment.replace(/^\/+/, '').trim();
    const lines = comment.slice(2, -2).split(/\r\n?|\n/);
    return lines.map((line) => line.trim()).join('\n');
  }

  private textSince(start: number): Spanned {
    return { value: this.text.slice(start, this.previousEnd), start, end: this.previousEnd };
  }
}

export function documentationOf(comments: readonly string[]): string | undefined {
  return comments.join('\n').trim() || undefined;
}
