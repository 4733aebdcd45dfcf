import { failure, type SmelterError } from '../../model/issue.js';
import type { SearchParameter } from './parameter.js';
import { fold, storable, timeRange, type SearchValue, type ValueType } from './values.js';

type TextField = 'text' | 'detail' | 'system' | 'context';
type Comparison = '<' | '<=' | '>' | '>=';

/** One test of one search value: simple enough to mean the same in SQL and in memory. */
export type Test =
  | { readonly field: TextField; readonly op: '=' | 'starts-with' | 'contains' | 'is-start-of'; readonly value: string }
  | { readonly field: TextField; readonly op: 'absent' }
  | { readonly field: 'low' | 'high'; readonly op: Comparison; readonly value: number };

/** Holds if one of the parameter's values passes all tests of one alternative, or when negated, if none does. */
export interface Criterion {
  readonly parameter: SearchParameter;
  readonly alternatives: readonly (readonly Test[])[];
  readonly negated: boolean;
}

export function holds({ alternatives, negated }: Criterion, values: readonly SearchValue[]): boolean {
  return negated !== values.some((value) => alternatives.some((tests) => tests.every((test) => passes(test, value))));
}

function passes(test: Test, candidate: SearchValue): boolean {
  const held = candidate[test.field];
  if (test.op === 'absent' || held === undefined) return test.op === 'absent' && held === undefined;
  switch (test.op) {
    case '=':
      return held === test.value;
    case 'starts-with':
      return String(held).startsWith(test.value);
    case 'contains':
      return String(held).includes(test.value);
    case 'is-start-of':
      return test.value.startsWith(String(held));
    case '<':
      return Number(held) < test.value;
    case '<=':
      return Number(held) <= test.value;
    case '>':
      return Number(held) > test.value;
    case '>=':
      return Number(held) >= test.value;
  }
}

/** The alternatives that one value in a query stands for, or nothing if it cannot be read. It is still escaped. */
type Reader = (text: string) => Test[][] | undefined;

const equal = (field: TextField, value: string): Test => ({ field, op: '=', value });
const low = (op: Comparison, value: number): Test => ({ field: 'low', op, value });
const high = (op: Comparison, value: number): Test => ({ field: 'high', op, value });

const folded =
  (field: TextField, op: 'starts-with' | 'contains'): Reader =>
  (text) => {
    const value = fold(unescape(text));
    return value ? [[{ field, op, value }]] : undefined;
  };

const url =
  (op: '=' | 'starts-with' | 'contains' | 'is-start-of'): Reader =>
  (text) => {
    const [value = '', version] = split(text, '|').map(unescape);
    if (!value) return undefined;
    if (!version) return [[{ field: 'text', op, value }]];
    // With a version, `:below` is about the version: `|1` finds 1.0 and 1.1.
    return [[equal('text', value), { field: 'detail', op, value: version }]];
  };

const token: Reader = (text) => {
  const [system = '', code, ...rest] = split(text, '|').map(unescape);
  if (rest.length || !(system || code)) return undefined;
  if (code === undefined) return [[equal('text', system)]];
  const inSystem: Test = system ? equal('system', system) : { field: 'system', op: 'absent' };
  return [code ? [equal('text', code), inSystem] : [inSystem]];
};

const date: Reader = (text) => {
  const [prefix, rest] = prefixed(text);
  // The + of a time zone arrives as a space when a client does not encode it.
  const range = timeRange(rest.replace(' ', '+'));
  if (!range) return undefined;
  const within = [low('>=', range.low), high('<=', range.high)];
  return compared(prefix, range.low, range.high, within, Math.abs(Date.now() - range.low) / 10);
};

const quantity: Reader = (text) => {
  const [amount = '', system, code] = split(text, '|').map(unescape);
  const [prefix, digits] = prefixed(amount);
  const [number, fraction = '', exponent = '0'] = /^[+-]?\d+(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(digits) ?? [];
  const value = Number(number);
  const half = 10 ** (Number(exponent) - fraction.length) / 2;
  if (!Number.isFinite(value + half)) return undefined;
  const within = [low('>=', value - half), high('<', value + half)];
  const amounts =
    prefix === 'ne'
      ? [[low('<', value - half)], [high('>=', value + half)]]
      : compared(prefix, value, value, prefix === 'eq' ? within : [low('>=', value), high('<=', value)], value / 10);
  const inSystem = system ? [equal('system', system)] : [];
  const units = code ? [[...inSystem, equal('text', code)], ...(system ? [] : [[equal('detail', code)]])] : [inSystem];
  return amounts?.flatMap((tests) => units.map((unit) => [...tests, ...unit]));
};

function prefixed(text: string): [prefix: string, rest: string] {
  return /^[a-z]{2}/.test(text) ? [text.slice(0, 2), text.slice(2)] : ['eq', text];
}

function compared(prefix: string, from: number, to: number, within: Test[], margin: number): Test[][] | undefined {
  const [above, below] = [[high('>', to)], [low('<', from)]];
  const byPrefix: Record<string, Test[][]> = {
    eq: [within],
    ne: [above, below],
    gt: [above],
    lt: [below],
    ge: [above, within],
    le: [below, within],
    sa: [[low('>', to)]],
    eb: [[high('<', from)]],
    ap: [[low('<=', to + Math.abs(margin)), high('>=', from - Math.abs(margin))]],
  };
  return byPrefix[prefix];
}

const urls = { '': url('='), below: url('starts-with'), above: url('is-start-of'), contains: url('contains') };

/** For each type: an example for messages, and a reader for each modifier. */
const syntax: Readonly<Record<ValueType, { example: string; modifiers: Readonly<Record<string, Reader>> }>> = {
  string: {
    example: 'text',
    modifiers: {
      '': folded('text', 'starts-with'),
      contains: folded('text', 'contains'),
      exact: (text) => [[equal('text', fold(unescape(text))), equal('detail', unescape(text))]],
    },
  },
  token: {
    example: 'code or system|code',
    modifiers: { '': token, not: token, text: folded('detail', 'starts-with') },
  },
  uri: { example: 'url or url|version', modifiers: urls },
  reference: { example: 'url or url|version', modifiers: urls },
  date: { example: '2024-03 or ge2024-03-01T12:00:00Z', modifiers: { '': date } },
  quantity: { example: 'gt5.4 or 5.4|system|code', modifiers: { '': quantity } },
};

/** The criterion for `name:modifier=text`. A comma in the text means "or". */
export function parseCriterion(parameter: SearchParameter, modifier: string, text: string): Criterion {
  const { name, type, composite } = parameter;
  const { example, modifiers } = syntax[type];
  const unreadable = (expected: string): SmelterError =>
    failure('usage', `The search parameter ${name} cannot take "${text}". Write ${expected}.`);
  if (modifier === 'missing') {
    if (text !== 'true' && text !== 'false') throw unreadable('true or false after :missing');
    return { parameter, alternatives: [[]], negated: text === 'true' };
  }
  const allowed = composite ? [''] : Object.keys(modifiers);
  const read = allowed.includes(modifier) ? modifiers[modifier] : undefined;
  if (!read) {
    const known = [...allowed.slice(1), 'missing'].map((one) => `:${one}`).join(', ');
    const message = `The search parameter ${name} does not take the modifier :${modifier}. It takes ${known}.`;
    throw failure('usage', message, { code: 'not-supported' });
  }
  const alternatives = split(storable(text), ',').flatMap((one) => {
    const found = one ? (composite ? withContext(read, one) : read(one)) : undefined;
    if (!found) throw unreadable(composite ? `a code, a $, and ${example}` : example);
    return found;
  });
  return { parameter, alternatives, negated: modifier === 'not' };
}

function withContext(read: Reader, text: string): Test[][] | undefined {
  const [first, second, ...rest] = split(text, '$');
  if (!first || !second || rest.length) return undefined;
  return read(second)?.map((tests) => [equal('context', unescape(first)), ...tests]);
}

/** Splits at each separator that no backslash escapes, and keeps the escapes. */
function split(text: string, separator: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === separator) {
      parts.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...parts, text.slice(start)];
}

function unescape(text: string): string {
  return text.replace(/\\([\\,$|])/g, '$1');
}
