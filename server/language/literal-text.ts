import { SmelterError } from '../model/issue.js';
import { MapReader } from './parser/map-reader.js';
import { readPlainParameter } from './parser/parameter.js';
import type { Parameter } from './structure-map.js';
import { quote } from './tokens.js';

export type Literal = Extract<Parameter, { kind: 'literal' }>;

/** A literal as FML and FHIRPath write it. */
export function literalText({ type, value }: Literal): string {
  if (type === 'string') return quote(value, "'");
  if (type === 'time') return `@T${value}`;
  if (type === 'date' || type === 'dateTime')
    return `@${value}${type === 'dateTime' && !value.includes('T') ? 'T' : ''}`;
  if (type === 'boolean' || !/e/i.test(value)) return value;
  // JSON may give a number an exponent, which FHIRPath cannot.
  return Number(value).toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 17 });
}

/** The literal that is the whole of an expression, if there is one. */
export function literalIn(expression: string): Literal | undefined {
  try {
    const parameter = readPlainParameter(new MapReader(expression), ({ kind }) => kind === 'end');
    return parameter?.kind === 'literal' ? parameter : undefined;
  } catch (error) {
    if (error instanceof SmelterError) return undefined;
    throw error;
  }
}
