import type { Node } from '../../model/node.js';
import { fault } from '../context.js';
import { delegate } from '../delegate.js';
import { withAmount } from '../operators/arithmetic.js';
import { absolute, printDecimal, rescale, type Decimal, type Rounding } from '../values/decimal.js';
import { areComparable } from '../values/order.js';
import { isQuantity, numberOf, quantityOf, warnOfComparator } from '../values/quantity.js';
import {
  integerArgument,
  ofItem,
  wrongType,
  type Family,
  type FunctionDefinition,
  type Running,
} from './definition.js';

const mostPlaces = 28;
const mostExactDigits = 1000;

function number(node: Node, running: Running): Decimal {
  const value = numberOf(node);
  if (!value) throw fault(running.context, wrongType('a number', node, running));
  return value;
}

function changed(
  item: Node,
  change: (amount: Decimal) => Decimal,
  running: Running,
  kind?: 'integer' | 'decimal',
): Node | undefined {
  if (isQuantity(item.type)) warnOfComparator(item, running.frame);
  else number(item, running);
  return withAmount(item, change, running.context, kind);
}

function toWhole(rounding: Rounding): FunctionDefinition {
  return {
    arity: [0, 0],
    returns: 'integer',
    compile: ofItem((item, _, running) => changed(item, (amount) => rescale(amount, 0, rounding), running, 'integer')),
  };
}

function delegated(formula: string, count = 0): FunctionDefinition {
  return {
    arity: [count, count],
    returns: 'decimal',
    compile: ofItem((item, [other = item], running) =>
      delegate(formula, { a: number(item, running), b: number(other, running) }, running.context),
    ),
  };
}

export const math: Family = {
  abs: { arity: [0, 0], returns: 'input', compile: ofItem((item, _, running) => changed(item, absolute, running)) },
  ceiling: toWhole('ceiling'),
  floor: toWhole('floor'),
  truncate: toWhole('truncate'),
  round: {
    arity: [0, 1],
    returns: 'decimal',
    compile: ofItem((item, [precision], running) => {
      const places = precision ? integerArgument(precision, running) : 0;
      if (places < 0 || places > mostPlaces) throw fault(running.context, `round() takes 0 to ${mostPlaces} places.`);
      return changed(item, (amount) => rescale(amount, places), running, 'decimal');
    }),
  },
  exp: delegated('%a.exp()'),
  ln: delegated('%a.ln()'),
  log: delegated('%a.log(%b)', 1),
  sqrt: delegated('%a.sqrt()'),
  power: {
    arity: [1, 1],
    returns: 'input',
    compile: ofItem((item, [exponent = item], running) => {
      const [a, b] = [number(item, running), number(exponent, running)];
      const isExact = exponent.type.primitive !== 'decimal' && b.units >= 0n;
      if (!isExact || printDecimal(a).length * Number(b.units) > mostExactDigits) {
        return delegate('%a.power(%b)', { a, b }, running.context);
      }
      return changed(item, () => ({ units: a.units ** b.units, scale: a.scale * Number(b.units) }), running);
    }),
  },
  comparable: {
    arity: [1, 1],
    returns: 'boolean',
    compile: ofItem((item, [other = item], { context }) => {
      const [a, b] = [quantityOf(item), quantityOf(other)];
      return a && b && context.values.boolean(areComparable(a, b, context));
    }),
  },
};
