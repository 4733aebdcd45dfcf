import { numberLiteral, temporalLiteral } from '../fhirpath/literal.js';
import type { Parameter } from '../structure-map.js';
import type { Token } from '../tokens.js';
import type { MapReader, Spanned } from './map-reader.js';

/** Reads a variable or literal, if one stands here and the token after it passes `ends`. */
export function readPlainParameter(reader: MapReader, ends: (next: Token) => boolean): Parameter | undefined {
  const { start } = reader.token;
  const signed = reader.at('-') && reader.peek().kind === 'number';
  const token = signed ? reader.peek() : reader.token;
  const parameter = plainParameter(reader, token, signed ? '-' : '');
  if (!parameter || !ends(reader.peek(token))) return undefined;
  if (signed) reader.take();
  reader.take();
  return reader.place(parameter, { whole: reader.since(start) });
}

function plainParameter(reader: MapReader, token: Token, sign: string): Parameter | undefined {
  const { kind, value } = token;
  if (reader.at('true', token) || reader.at('false', token)) return { kind: 'literal', type: 'boolean', value };
  if (kind === 'name' || kind === 'backtick') return { kind: 'variable', name: value };
  if (reader.atString(token)) return { kind: 'literal', type: 'string', value };
  if (kind === 'temporal') return { kind: 'literal', ...temporalLiteral(reader, token) };
  if (kind !== 'number') return undefined;
  const number = numberLiteral(token);
  if (number.type === 'long') return undefined;
  // FHIR's integer has 32 bits, so only a decimal can hold the digits of a larger one.
  const type = Number(number.value) < 2 ** 31 + (sign ? 1 : 0) ? number.type : 'decimal';
  return { kind: 'literal', type, value: number.value === '0' ? '0' : sign + number.value };
}

export function expressionParameter(reader: MapReader, expression: Spanned): Parameter {
  return reader.place({ kind: 'expression', text: expression.value }, { whole: expression });
}

/** Reads the arguments of a transform or a group call, with their parentheses. */
export function readArguments(reader: MapReader, callee: string, lastIsExpression = false): Parameter[] {
  const parameters: Parameter[] = [];
  const ends = (next: Token): boolean => reader.at(',', next) || (!lastIsExpression && reader.at(')', next));
  reader.expect('(', `"(" and the arguments of ${callee}`);
  if (reader.accept(')')) return parameters;
  do parameters.push(readPlainParameter(reader, ends) ?? expressionParameter(reader, reader.expression()));
  while (
    // The HL7 engine allows a comma after the last argument.
    reader.accept(',') &&
    !reader.at(')')
  );
  reader.expect(')', `"," or ")" after an argument of ${callee}`);
  return parameters;
}
