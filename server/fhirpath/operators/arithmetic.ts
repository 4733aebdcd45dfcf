import type { Node } from '../../model/node.js';
import { fault, tooMany, valued, type Context, type Evaluate } from '../context.js';
import { delegate } from '../delegate.js';
import { countOf, firstOf, type Items } from '../items.js';
import type { Frame } from '../scope.js';
import { addDuration } from '../values/calendar.js';
import * as decimal from '../values/decimal.js';
import { areComparable } from '../values/order.js';
import * as quantity from '../values/quantity.js';
import { parseTemporal, printTemporal, temporalOf, type Temporal } from '../values/temporal.js';
import { onValues, type Operator } from './operator.js';

const onNumbers = {
  '+': decimal.add,
  '-': decimal.subtract,
  '*': decimal.multiply,
  '/': decimal.divide,
  div: decimal.divideWhole,
  mod: decimal.remainder,
};

type Sign = keyof typeof onNumbers;

/** Even in a map, arithmetic that cannot be done is an error: an empty result would lose a value. */
function operand(items: Items, sign: string, context: Context, frame: Frame): Node | undefined {
  if (countOf(items) > 1) throw fault(context, tooMany(`"${sign}"`, countOf(items)));
  const node = valued(firstOf(items));
  if (node) quantity.warnOfComparator(node, frame);
  return node;
}

export function calculate(sign: Sign, left: Node, right: Node, context: Context): Node | undefined {
  const kinds = [left.type.primitive, right.type.primitive];
  if (sign === '+' && left.value !== undefined && right.value !== undefined) {
    const joins = context.scope.inMap ? kinds.includes('string') : kinds.every((kind) => kind === 'string');
    if (joins) return context.values.string(left.value + right.value);
  }
  const [a, b] = [quantity.numberOf(left), quantity.numberOf(right)];
  if (a && b) {
    const result = onNumbers[sign](a, b);
    const isDecimal = sign === '/' || (sign !== 'div' && kinds.includes('decimal'));
    const kind = isDecimal ? 'decimal' : kinds.includes('long') ? 'long' : 'integer';
    return result && context.values.of(kind, decimal.printDecimal(result));
  }
  const temporal = temporalOf(left) ?? (context.scope.inMap ? temporalInText(left) : undefined);
  if (temporal && (sign === '+' || sign === '-') && quantity.isQuantity(right.type)) {
    return moveTemporal(temporal, sign, right, context);
  }
  const isAmount = (node: Node): boolean => quantity.isQuantity(node.type) || !!quantity.numberOf(node);
  if (isAmount(left) && isAmount(right) && sign !== 'div' && sign !== 'mod') {
    const [first, second] = [quantity.quantityOf(left), quantity.quantityOf(right)];
    return first && second && calculateQuantities(sign, first, second, context);
  }
  throw fault(context, `"${sign}" cannot be applied to this ${left.type.path} and this ${right.type.path}.`);
}

/** Untyped JSON holds its dates as text. */
function temporalInText({ type, value }: Node): Temporal | undefined {
  if (type.primitive !== 'string' || value === undefined) return undefined;
  return parseTemporal('date', value) ?? parseTemporal('dateTime', value);
}

function moveTemporal(temporal: Temporal, sign: '+' | '-', by: Node, context: Context): Node | undefined {
  const duration = quantity.quantityOf(by);
  if (!duration) return undefined;
  const unit = quantity.durationUnit(duration, by.type.facts.system ?? false);
  if (!unit || (temporal.kind === 'time' && unit.field < 3)) {
    const example = temporal.kind === 'time' ? 'hours or minutes' : 'years, months or days';
    throw fault(context, `A ${temporal.kind} cannot be moved by "${duration.unit}". Use a unit such as ${example}.`);
  }
  const moved = addDuration(temporal, sign === '+' ? duration.value : decimal.negate(duration.value), unit);
  if (!moved) throw fault(context, 'The result is outside the years 1 to 9999.');
  return context.values.of(moved.kind, printTemporal(moved));
}

function calculateQuantities(
  sign: Sign,
  a: quantity.Quantity,
  b: quantity.Quantity,
  context: Context,
): Node | undefined {
  const isSum = sign === '+' || sign === '-';
  const keepsUnitOf = isSum
    ? quantity.haveSameUnit(a, b) && a
    : b.unit === '1'
      ? a
      : sign === '*' && a.unit === '1' && b;
  if (keepsUnitOf) {
    const value = onNumbers[sign](a.value, b.value);
    return value && quantity.quantityNode({ ...keepsUnitOf, value }, context.values);
  }
  if (isSum ? !areComparable(a, b, context) : a.system || b.system) {
    throw fault(context, `"${sign}" cannot be applied to the units "${a.unit}" and "${b.unit}".`);
  }
  return delegate(`%a ${sign} %b`, { a, b }, context);
}

function calculates(sign: Sign): Operator {
  return onValues((leftItems, rightItems, context, frame) => {
    const left = operand(leftItems, sign, context, frame);
    const right = operand(rightItems, sign, context, frame);
    return left && right && calculate(sign, left, right, context);
  });
}

function textToJoin(items: Items, context: Context, frame: Frame): string {
  const node = operand(items, '&', context, frame);
  if (!node) return '';
  if (node.value !== undefined && (context.scope.inMap || node.type.primitive === 'string')) return node.value;
  const amount = context.scope.inMap && quantity.quantityOf(node);
  if (amount) return quantity.printQuantity(amount);
  throw fault(context, `"&" joins strings, but got a ${node.type.path}.`);
}

export const arithmetic = {
  '+': calculates('+'),
  '-': calculates('-'),
  '*': calculates('*'),
  '/': calculates('/'),
  div: calculates('div'),
  mod: calculates('mod'),
  '&': onValues((left, right, context, frame) =>
    context.values.string(textToJoin(left, context, frame) + textToJoin(right, context, frame)),
  ),
};

/** A number or a quantity with its amount changed. Absent for any other item. */
export function withAmount(
  node: Node,
  change: (amount: decimal.Decimal) => decimal.Decimal,
  { values }: Context,
  kind = node.type.primitive,
): Node | undefined {
  const amount = quantity.quantityOf(node);
  if (!amount) return undefined;
  const value = change(amount.value);
  const isNumber = kind && node.type.primitive;
  return isNumber ? values.of(kind, decimal.printDecimal(value)) : quantity.quantityNode({ ...amount, value }, values);
}

export function compileSign(sign: '+' | '-', input: Evaluate, context: Context): Evaluate {
  return (focus, frame, locals) => {
    const node = operand(input(focus, frame, locals), sign, context, frame);
    const signed = node && withAmount(node, sign === '-' ? decimal.negate : (amount) => amount, context);
    if (node && !signed) throw fault(context, `"${sign}" takes a number or a quantity, but got a ${node.type.path}.`);
    return signed;
  };
}
