import type { Type } from '../model/type.js';

const time = '([01]\\d|2[0-3]):[0-5]\\d:([0-5]\\d|60)(\\.\\d+)?';
const zone = '(Z|[+-](0\\d|1[0-4]):[0-5]\\d)';

const patterns: ReadonlyMap<string, RegExp> = new Map([
  ['date', /^\d{4}(-\d\d(-\d\d)?)?$/],
  ['dateTime', new RegExp(`^\\d{4}(-\\d\\d(-\\d\\d(T${time}${zone}?)?)?)?$`)],
  ['instant', new RegExp(`^\\d{4}-\\d\\d-\\d\\dT${time}${zone}$`)],
  ['time', new RegExp(`^${time}$`)],
  ['positiveInt', /^[1-9]/],
  ['unsignedInt', /^\d/],
  ['base64Binary', /^[A-Za-z\d+/\s]*=?\s*=?\s*$/],
]);

const jsonInteger = /^(0|-?[1-9]\d*)$/;
const jsonDecimal = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/**
 * The text as a primitive of this type holds it, or nothing if it cannot be the boolean or number that the type calls
 * for. A number keeps its digits, less a plus sign and leading zeros. Other types take any text.
 */
export function storableText(text: string, { primitive }: Type): string | undefined {
  if (primitive === 'boolean')
    return text === 'true' || text === 'false' ? text : /^\s*(true|false)\s*$/i.exec(text)?.[1]?.toLowerCase();
  if (primitive !== 'integer' && primitive !== 'long' && primitive !== 'decimal') return text;
  const pattern = primitive === 'decimal' ? jsonDecimal : jsonInteger;
  if (pattern.test(text)) return text;
  const plain = text
    .trim()
    .replace(/^\+(?!-)/, '')
    .replace(/^(-?)0+(?=\d)/, '$1')
    .replace(/^(-?)\./, '$10.')
    .replace(/^(-?\d+)\.$/, '$1');
  const number = primitive === 'decimal' ? plain : plain.replace(/\.0+$/, '').replace(/^-0$/, '0');
  return pattern.test(number) ? number : undefined;
}

/** Like `storableText`, but the text must also be a real date, an integer in range, and so on. */
export function validText(text: string, type: Type): string | undefined {
  const stored = storableText(text, type);
  if (stored === undefined || patterns.get(type.name)?.test(stored) === false) return undefined;
  if (type.primitive === 'integer') return Number(stored) === (Number(stored) | 0) ? stored : undefined;
  if (type.primitive !== 'date' && type.primitive !== 'dateTime') return stored;
  const [year = 0, month = 1, day = 1] = stored.slice(0, 10).split('-').map(Number);
  return isCalendarDate(year, month, day) ? stored : undefined;
}

export function isCalendarDate(year: number, month: number, day: number): boolean {
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = [31, isLeapYear ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
  return year >= 1 && day >= 1 && day <= days;
}

/** A value as a message quotes it. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}
