import { Lexer } from '../lexer.js';
import type { Token } from '../tokens.js';
import type { BinaryOperator, Expression } from './expression.js';
import { numberLiteral, temporalLiteral } from './literal.js';

export interface ExpressionOptions {
  /** Whether double quotes hold a string where one may stand. Otherwise they hold a name, as in STU3's invariants. */
  readonly doubleQuotedStrings?: boolean;
}

interface EmbeddedOptions extends ExpressionOptions {
  /** Leaves an `as` outside all brackets to the map, where it names a variable. */
  readonly stopAtAs?: boolean;
}

const operatorsByPrecedence = [
  ['implies'],
  ['or', 'xor'],
  ['and'],
  ['in', 'contains'],
  ['=', '~', '!=', '!~'],
  ['<', '<=', '>', '>='],
  ['|'],
  ['is', 'as'],
  ['+', '-', '&'],
  ['*', '/', 'div', 'mod'],
];
const precedences = new Map(operatorsByPrecedence.flatMap((row, level) => row.map((operator) => [operator, level])));

const calendarUnit = /^(?:year|month|week|day|hour|minute|second|millisecond)s?$/;

// Whatever walks an expression recurses, so these two keep every such walk within the stack.
const deepestNesting = 150;
const tallestTree = 1000;

/** Parses a whole text as FHIRPath. */
export function parseExpression(text: string, options: ExpressionOptions = {}): Expression {
  const lexer = new Lexer(text);
  const expression = readExpression(lexer, options);
  if (lexer.token.kind !== 'end') throw lexer.expected('an operator or the end of the expression');
  return expression;
}

/** Reads the longest expression that starts at the lexer's token, and leaves the lexer just after it. */
export function readExpression(lexer: Lexer, options: EmbeddedOptions): Expression {
  return new ExpressionParser(lexer, options).binary(0);
}

/** Whether an expression would go on with this token. `as` does not count, since a map has its own use for it. */
export function continuesExpression({ kind, value }: Token): boolean {
  if (kind !== 'symbol' && kind !== 'name') return false;
  return value === '.' || value === '[' || (value !== 'as' && precedences.has(value));
}

class ExpressionParser {
  private nesting = 0;
  private brackets = 0;
  /** The height of the tree that was read last. */
  private height = 0;

  constructor(
    private readonly lexer: Lexer,
    private readonly options: EmbeddedOptions,
  ) {}

  binary(lowest: number): Expression {
    let left = this.unary();
    for (;;) {
      const { kind, value, start, end } = this.lexer.token;
      const precedence = kind === 'symbol' || kind === 'name' ? precedences.get(value) : undefined;
      if (precedence === undefined || precedence < lowest) return left;
      if (value === 'as' && this.options.stopAtAs && this.brackets === 0) return left;
      const leftHeight = this.height;
      this.lexer.take();
      if (value === 'is' || value === 'as') {
        const typeStart = this.lexer.token.start;
        const type = this.typeName();
        this.growAbove(leftHeight);
        left = this.steps({ kind: 'type', operator: value, operand: left, type, ...this.lexer.since(typeStart) });
      } else {
        const right = this.binary(precedence + 1);
        this.growAbove(leftHeight);
        left = { kind: 'binary', operator: value as BinaryOperator, left, right, start, end };
      }
    }
  }

  private unary(): Expression {
    const { lexer } = this;
    if (++this.nesting > deepestNesting) {
      throw lexer.error(`The expression is nested more than ${deepestNesting} levels deep.`, lexer.token);
    }
    let expression: Expression;
    if (lexer.at('-') || lexer.at('+')) {
      const { value, start, end } = lexer.take();
      expression = { kind: 'unary', operator: value === '-' ? '-' : '+', operand: this.unary(), start, end };
      this.growAbove(0);
    } else {
      this.height = 0;
      expression = this.steps(this.term());
    }
    this.nesting--;
    return expression;
  }

  private steps(first: Expression): Expression {
    const { lexer } = this;
    let input = first;
    for (;;) {
      const inputHeight = this.height;
      const { start } = lexer.token;
      if (lexer.accept('.')) input = this.invocation(this.name('an element or function name after "."'), input);
      else if (lexer.accept('[')) input = { kind: 'index', input, index: this.closedBy(']'), ...lexer.since(start) };
      else return input;
      this.growAbove(inputHeight);
    }
  }

  private term(): Expression {
    const { lexer } = this;
    const { token } = lexer;
    const { kind, value, start, end } = token;
    if (kind === 'number') return this.numberOrQuantity();
    if (kind === 'temporal') return { kind: 'literal', ...temporalLiteral(lexer, lexer.take()), start, end };
    if (this.isString(token)) return { kind: 'literal', type: 'string', value: lexer.take().value, start, end };
    if (lexer.accept('true') || lexer.accept('false')) return { kind: 'literal', type: 'boolean', value, start, end };
    if (kind !== 'symbol') return this.invocation(this.name('an expression'));
    if (lexer.accept('(')) return this.closedBy(')');
    if (lexer.accept('{')) return { kind: 'empty', start, end: lexer.expect('}').end };
    if (lexer.accept('%')) {
      const name = lexer.token.kind === 'single' ? lexer.take() : this.name('a variable name after "%"');
      return { kind: 'variable', name: name.value, start, end: name.end };
    }
    if (value !== '$this' && value !== '$index' && value !== '$total') throw lexer.expected('an expression');
    lexer.take();
    return { kind: 'special', name: value, start, end };
  }

  private numberOrQuantity(): Expression {
    const { lexer } = this;
    const number = lexer.take();
    const { type, value } = numberLiteral(number);
    const unit = lexer.token;
    const calendar = unit.kind === 'name' && calendarUnit.test(unit.value);
    if (type === 'long' || !(calendar || (this.isString(unit) && !this.isRuleName(unit)))) {
      return { kind: 'literal', type, value, start: number.start, end: number.end };
    }
    lexer.take();
    return { kind: 'quantity', value, unit: unit.value, calendar, start: number.start, end: unit.end };
  }

  /** In `where n > 1 "name";` the text is no unit. */
  private isRuleName(token: Token): boolean {
    if (token.kind !== 'double' || this.brackets > 0) return false;
    const next = this.lexer.peek();
    return this.lexer.at(';', next) || this.lexer.at(':', next);
  }

  private invocation({ value: name, start, end }: Token, input?: Expression): Expression {
    const { lexer } = this;
    if (!lexer.accept('(')) return { kind: 'name', ...(input && { input }), name, start, end };
    const found: Expression[] = [];
    let height = 0;
    this.brackets++;
    if (!lexer.at(')')) {
      do {
        found.push(this.binary(0));
        height = Math.max(height, this.height);
      } while (lexer.accept(','));
    }
    this.brackets--;
    lexer.expect(')', `"," or ")" after an argument of ${name}()`);
    this.height = height + 1;
    return { kind: 'call', ...(input && { input }), name, arguments: found, start, end };
  }

  private closedBy(bracket: string): Expression {
    this.brackets++;
    const expression = this.binary(0);
    this.brackets--;
    this.lexer.expect(bracket, `an operator or "${bracket}"`);
    return expression;
  }

  private typeName(): string {
    const { lexer } = this;
    let type = this.name('a type name').value;
    // In `value as Quantity.exists()`, the last step is no part of the type.
    while (lexer.at('.') && !lexer.at('(', lexer.peek(lexer.peek()))) {
      lexer.take();
      type += `.${this.name('a type name').value}`;
    }
    return type;
  }

  private name(wanted: string): Token {
    const { kind } = this.lexer.token;
    if (kind !== 'name' && kind !== 'backtick' && kind !== 'double') throw this.lexer.expected(wanted);
    return this.lexer.take();
  }

  private isString({ kind }: Token): boolean {
    return kind === 'single' || (kind === 'double' && this.options.doubleQuotedStrings === true);
  }

  private growAbove(otherHeight: number): void {
    this.height = Math.max(this.height, otherHeight) + 1;
    if (this.height <= tallestTree) return;
    throw this.lexer.error(`The expression chains more than ${tallestTree} steps. Split it up.`, this.lexer.token);
  }
}
