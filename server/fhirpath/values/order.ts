import type { Node } from '../../model/node.js';
import type { ValueContext } from '../context.js';
import { delegate } from '../delegate.js';
import { calendarUnit } from './calendar.js';
import { absolute, compareDecimals, parseDecimal, rescale, withoutTrailingZeros, type Decimal } from './decimal.js';
import { haveSameUnit, isNumber, isQuantity, quantityOf, type Quantity } from './quantity.js';
import { systemValues } from './system-values.js';
import { compareTemporals, isTemporalKind, parseTemporal } from './temporal.js';

/** Negative, zero or positive; `open` where precision or units leave it undecided; `unlike` where there is no order. */
export type Order = number | 'open' | 'unlike';

/** The order of two values outside any expression, such as a value and its profile's limit. */
export function compareValues(left: Node, right: Node): Order {
  return orderOf(left, right, {
    scope: { inMap: false },
    values: systemValues(left.type.release),
    span: { start: 0, end: 0 },
  });
}

export function orderOf(left: Node, right: Node, context: ValueContext): Order {
  const { value: a } = left;
  const { value: b } = right;
  if (a === undefined || b === undefined) return orderOfQuantities(left, right, context);
  let leftKind = left.type.primitive;
  let rightKind = right.type.primitive;
  if (leftKind === 'string' && rightKind === 'string') return a === b ? 0 : a < b ? -1 : 1;
  // Untyped JSON and CDA hold dates and numbers as text, so a map may compare text with either.
  if (context.scope.inMap && leftKind === 'string') leftKind = rightKind === 'date' ? 'dateTime' : rightKind;
  else if (context.scope.inMap && rightKind === 'string') rightKind = leftKind === 'date' ? 'dateTime' : leftKind;
  if (isTemporalKind(leftKind) && isTemporalKind(rightKind)) {
    if ((leftKind === 'time') !== (rightKind === 'time')) return 'unlike';
    const [first, second] = [parseTemporal(leftKind, a), parseTemporal(rightKind, b)];
    return first && second ? (compareTemporals(first, second) ?? 'open') : 'unlike';
  }
  const numeric = isNumber(left)
    ? isNumber(right) || leftKind === rightKind
    : isNumber(right) && leftKind === rightKind;
  return numeric ? orderOfNumbers(a, b) : 'unlike';
}

function orderOfNumbers(a: string, b: string): Order {
  // Rounding to binary may hide a difference, but never turns one round.
  const difference = Number(a) - Number(b);
  if (difference || (difference === 0 && a === b)) return difference;
  const [first, second] = [parseDecimal(a), parseDecimal(b)];
  return first && second ? compareDecimals(first, second) : 'unlike';
}

function orderOfQuantities(left: Node, right: Node, context: ValueContext): Order {
  if (![left, right].every((node) => isQuantity(node.type) || isNumber(node))) return 'unlike';
  const [a, b] = [quantityOf(left), quantityOf(right)];
  if (!a || !b) return 'open';
  const amounts = inCommonUnit(a, b, context);
  return amounts ? compareDecimals(...amounts) : 'open';
}

/** Both amounts in the larger of their units. The package's own comparisons round, and so miss small differences. */
export function inCommonUnit(a: Quantity, b: Quantity, context: ValueContext): [Decimal, Decimal] | undefined {
  if (haveSameUnit(a, b)) return [a.value, b.value];
  if (!areComparable(a, b, context)) return undefined;
  const converted = convertQuantity(b, a.unit, context)?.value;
  if (converted && compareDecimals(absolute(converted), absolute(b.value)) <= 0) return [a.value, converted];
  const other = convertQuantity(a, b.unit, context)?.value;
  return other && [other, b.value];
}

/** The package shifts these in binary floating point, by which 32 °F is a little more than 0 °C. */
const offsetScales = ['Cel', '[degF]', '[degRe]'];
const temperaturePlaces = 10;

export function convertQuantity(a: Quantity, unit: string, context: ValueContext): Quantity | undefined {
  if (haveSameUnit(a, { ...a, unit, calendar: calendarUnit(unit) !== undefined })) return a;
  const converted = a.system ? undefined : delegate('%a.toQuantity(%unit)', { a, unit }, context);
  const result = converted && quantityOf(converted);
  if (!result || ![a.unit, unit].some((one) => offsetScales.includes(one))) return result;
  return { ...result, value: withoutTrailingZeros(rescale(result.value, temperaturePlaces)) };
}

export function areComparable(a: Quantity, b: Quantity, context: ValueContext): boolean {
  if (haveSameUnit(a, b)) return true;
  return !a.system && !b.system && delegate('%a.comparable(%b)', { a, b }, context)?.value === 'true';
}
