import { compileCriterion, truthOf } from '../context.js';
import type { Operator } from './operator.js';

/** An operator whose result is settled by one value on the left, or by that result on the right. */
function shortCircuit(settlingLeft: boolean, result: boolean): Operator {
  return (expression, context) => {
    const left = compileCriterion(expression.left, context);
    const right = compileCriterion(expression.right, context);
    const settled = context.values.boolean(result);
    const opposite = context.values.boolean(!result);
    return (focus, frame, locals) => {
      const first = truthOf(left(focus, frame, locals), context);
      if (first === settlingLeft) return settled;
      const second = truthOf(right(focus, frame, locals), context);
      if (second === result) return settled;
      return first === undefined || second === undefined ? undefined : opposite;
    };
  };
}

const xor: Operator = (expression, context) => {
  const operands = [expression.left, expression.right].map((operand) => compileCriterion(operand, context));
  return (focus, frame, locals) => {
    const [first, second] = operands.map((operand) => truthOf(operand(focus, frame, locals), context));
    return first === undefined || second === undefined ? undefined : context.values.boolean(first !== second);
  };
};

export const logic = {
  and: shortCircuit(false, false),
  or: shortCircuit(true, true),
  implies: shortCircuit(false, true),
  xor,
};
