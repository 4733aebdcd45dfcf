import type { Node } from '../../model/node.js';
import type { ValueContext } from '../context.js';
import { delegate } from '../delegate.js';
import { compareDecimals, parseDecimal } from './decimal.js';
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

const plainInteger = /^-?\d{1,15}$/;

function orderOfNumbers(a: string, b: string): Order {
  if (plainInteger.test(a) && plainInteger.test(b)) return Number(a) - Number(b);
  const [first, second] = [parseDecimal(a), parseDecimal(b)];
  return first && second ? compareDecimals(first, second) : 'unlike';
}

function orderOfQuantities(left: Node, right: Node, context: ValueContext): Order {
  if (![left, right].every((node) => isQuantity(node.type) || isNumber(node))) return 'unlike';
  const [a, b] = [quantityOf(left), quantityOf(right)];
  if (!a || !b) return 'open';
  if (haveSameUnit(a, b)) return compareDecimals(a.value, b.value);
  if (!areComparable(a, b, context)) return 'open';
  const sign = delegate('iif(%a = %b, 0, iif(%a < %b, -1, iif(%a > %b, 1)))', { a, b }, context);
  return sign ? Number(sign.value) : 'open';
}

export function areComparable(a: Quantity, b: Quantity, context: ValueContext): boolean {
  if (haveSameUnit(a, b)) return true;
  return !a.system && !b.system && delegate('%a.comparable(%b)', { a, b }, context)?.value === 'true';
}
