import type { Lexer } from '../lexer.js';
import type { Token } from '../tokens.js';

const temporalFields =
  /^(?:\d{4}(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\d|3[01]))?)?)?(?:T(?:(?:[01]\d|2[0-3])(?::[0-5]\d(?::(?:[0-5]\d|60)(?:\.\d+)?)?)?(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)?)?)?$/;

/** The type and FHIR text of a `temporal` token. */
export function temporalLiteral(lexer: Lexer, token: Token): { type: 'date' | 'dateTime' | 'time'; value: string } {
  const text = token.value.slice(1);
  if (!temporalFields.test(text)) throw lexer.error(`${token.value} is not a valid date or time.`, token);
  if (text.startsWith('T')) return { type: 'time', value: text.slice(1) };
  return { type: text.includes('T') ? 'dateTime' : 'date', value: text.replace(/T$/, '') };
}

/** The type and FHIR text of a `number` token. */
export function numberLiteral({ value }: Token): {
  type: 'integer' | 'long' | 'decimal';
  value: string;
} {
  const digits = value.replace(/^0+(?=\d)/, '');
  if (digits.endsWith('L')) return { type: 'long', value: digits.slice(0, -1) };
  return { type: digits.includes('.') ? 'decimal' : 'integer', value: digits };
}
