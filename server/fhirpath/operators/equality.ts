import { Node } from '../../model/node.js';
import { compileValue, type Context } from '../context.js';
import { countOf, listOf, type Items } from '../items.js';
import { areEqual, areEqualLists, areEquivalentLists } from '../values/sameness.js';
import { onValues, type Operator } from './operator.js';

function areEqualItems(left: Items, right: Items, context: Context): boolean | undefined {
  if (left instanceof Node && right instanceof Node) return areEqual(left, right, context);
  if (countOf(left) === 0 || countOf(right) === 0) return undefined;
  return areEqualLists(listOf(left), listOf(right), context);
}

function equals(wanted: boolean): Operator {
  return (expression, context) => {
    const left = compileValue(expression.left, context);
    const right = compileValue(expression.right, context);
    const ifEqual = context.values.boolean(wanted);
    const otherwise = context.values.boolean(!wanted);
    // Most conditions compare an element with a string.
    const text = expression.right.kind === 'literal' && expression.right.type === 'string' && expression.right.value;
    return (focus, frame, locals) => {
      const items = left(focus, frame, locals);
      if (text !== false && items instanceof Node && items.type.primitive === 'string' && items.value !== undefined) {
        return items.value === text ? ifEqual : otherwise;
      }
      const equal = areEqualItems(items, right(focus, frame, locals), context);
      return equal === undefined ? undefined : equal ? ifEqual : otherwise;
    };
  };
}

function equivalent(wanted: boolean): Operator {
  return onValues((left, right, context) =>
    context.values.boolean(areEquivalentLists(listOf(left), listOf(right), context) === wanted),
  );
}

export const equality = { '=': equals(true), '!=': equals(false), '~': equivalent(true), '!~': equivalent(false) };
