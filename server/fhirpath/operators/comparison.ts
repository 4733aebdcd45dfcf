import type { Node } from '../../model/node.js';
import { misfit, single, valued } from '../context.js';
import { orderOf } from '../values/order.js';
import { warnOfComparator } from '../values/quantity.js';
import { onValues, type Operator } from './operator.js';

export function cannotCompare(left: Node, right: Node): string {
  const hint = left.type.primitive && right.type.primitive ? '' : ' Compare one of its elements, such as "value".';
  return `This ${left.type.path} cannot be compared with this ${right.type.path}.${hint}`;
}

function compares(holds: (order: number) => boolean): Operator {
  return onValues((leftItems, rightItems, context, frame) => {
    const left = valued(single(leftItems, 'A comparison', context, frame));
    const right = valued(single(rightItems, 'A comparison', context, frame));
    if (!left || !right) return undefined;
    warnOfComparator(left, frame);
    warnOfComparator(right, frame);
    const order = orderOf(left, right, context);
    if (order === 'unlike') return misfit(context, frame, cannotCompare(left, right));
    return order === 'open' ? undefined : context.values.boolean(holds(order));
  });
}

export const comparison = {
  '<': compares((order) => order < 0),
  '<=': compares((order) => order <= 0),
  '>': compares((order) => order > 0),
  '>=': compares((order) => order >= 0),
};
