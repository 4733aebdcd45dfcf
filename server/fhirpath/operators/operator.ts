import type { Expression } from '../../language/fhirpath/expression.js';
import { compileValue, type Context, type Evaluate } from '../context.js';
import type { Items } from '../items.js';
import type { Frame } from '../scope.js';

export type Operator = (expression: Extract<Expression, { kind: 'binary' }>, context: Context) => Evaluate;

/** An operator that needs the values of both operands. */
export function onValues(apply: (left: Items, right: Items, context: Context, frame: Frame) => Items): Operator {
  return (expression, context) => {
    const left = compileValue(expression.left, context);
    const right = compileValue(expression.right, context);
    return (focus, frame, locals) => apply(left(focus, frame, locals), right(focus, frame, locals), context, frame);
  };
}
