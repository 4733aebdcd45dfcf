import type { Node } from '../../model/node.js';
import { fault, valued, type Context, type Local } from '../context.js';
import { listOf } from '../items.js';
import { calculate } from '../operators/arithmetic.js';
import { cannotCompare } from '../operators/comparison.js';
import { orderOf } from '../values/order.js';
import { warnOfComparator } from '../values/quantity.js';
import { forEachItem, ofValues, type Family, type FunctionDefinition, type Running } from './definition.js';

type Combine = (left: Node, right: Node, context: Context) => Node | undefined;

function fold(items: readonly Node[], combine: Combine, { context, frame }: Running): Node | undefined {
  for (const item of items) warnOfComparator(item, frame);
  const [first, ...rest] = items.filter(valued);
  return rest.reduce<Node | undefined>((total, item) => total && combine(total, item, context), first);
}

function folding(combine: Combine): FunctionDefinition {
  return {
    arity: [0, 0],
    returns: 'input',
    compile: ofValues((items, _, running) => fold(items, combine, running)),
  };
}

const add: Combine = (left, right, context) => calculate('+', left, right, context);

function extreme(direction: 1 | -1): Combine {
  return (best, item, context) => {
    const order = orderOf(item, best, context);
    if (order === 'unlike') throw fault(context, cannotCompare(best, item));
    if (order === 'open') return undefined;
    return order * direction > 0 ? item : best;
  };
}

export const aggregates: Family = {
  aggregate: {
    arity: [1, 2],
    returns: 'unknown',
    many: true,
    takes: 'expressions',
    compile({ input, arguments: [aggregator, initial], context }) {
      const total: Local = {};
      const slot = context.slotOf(total);
      const step = forEachItem(aggregator, { ...context, total });
      const start = initial && context.compile(initial, context);
      return (focus, frame, locals) => {
        const items = listOf(input(focus, frame, locals));
        locals[slot] = start?.(focus, frame, locals);
        items.forEach((item, position) => (locals[slot] = step(item, frame, locals, position)));
        return locals[slot];
      };
    },
  },
  sum: folding(add),
  min: folding(extreme(-1)),
  max: folding(extreme(1)),
  avg: {
    arity: [0, 0],
    returns: 'decimal',
    compile: ofValues((items, _, running) => {
      const { context } = running;
      const sum = fold(items, add, running);
      return sum && calculate('/', sum, context.values.of('integer', String(items.filter(valued).length)), context);
    }),
  },
};
