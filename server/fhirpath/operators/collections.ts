import type { Expression } from '../../language/fhirpath/expression.js';
import type { Node } from '../../model/node.js';
import { fault, tooMany, type Context } from '../context.js';
import { listOf, type Items } from '../items.js';
import { areEqual, distinct } from '../values/sameness.js';
import { onValues, type Operator } from './operator.js';

function isConstant(expression: Expression): boolean {
  if (expression.kind !== 'binary') return expression.kind === 'literal';
  return expression.operator === '|' && isConstant(expression.left) && isConstant(expression.right);
}

const union: Operator = (expression, context) => {
  const left = context.compile(expression.left, context);
  const right = context.compile(expression.right, context);
  const isFixed = isConstant(expression);
  let fixed: Items;
  return (focus, frame, locals) => {
    if (fixed) return fixed;
    const all = listOf(left(focus, frame, locals)).concat(listOf(right(focus, frame, locals)));
    const items = distinct(all, context);
    if (isFixed) fixed = items;
    return items;
  };
};

/** In a map, as in the HL7 engine, several items are in a collection if each is. */
function membership(members: Items, collection: Items, context: Context): Node | undefined {
  const wanted = listOf(members);
  if (wanted.length === 0) return undefined;
  if (wanted.length > 1 && !context.scope.inMap) throw fault(context, tooMany('A test of membership', wanted.length));
  const items = listOf(collection);
  return context.values.boolean(wanted.every((member) => items.some((item) => areEqual(member, item, context))));
}

export const collections = {
  '|': union,
  in: onValues(membership),
  contains: onValues((collection, members, context) => membership(members, collection, context)),
};
