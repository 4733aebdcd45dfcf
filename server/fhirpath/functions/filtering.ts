import type { Expression } from '../../language/fhirpath/expression.js';
import { Node } from '../../model/node.js';
import { compileCriterion, compileValue, fault, single, truthOf, valued, type Context } from '../context.js';
import { countOf, flatMap, listOf } from '../items.js';
import { cannotCompare } from '../operators/comparison.js';
import { orderOf } from '../values/order.js';
import { ItemSet } from '../values/sameness.js';
import { forEachItem, onInput, type Family, type FunctionDefinition, type ItemExpression } from './definition.js';

/** A tree has an end, but a projection that computes new values may never find one. */
const mostComputedItems = 100_000;

function repeating(keepsDuplicates: boolean): FunctionDefinition {
  return {
    arity: [1, 1],
    returns: 'unknown',
    many: true,
    takes: 'expressions',
    compile({ name, input, arguments: [argument], context }) {
      const project = forEachItem(argument, context);
      return (focus, frame, locals) => {
        const seen = new ItemSet(context);
        const visited = new Set<Node>();
        const found: Node[] = [];
        let computed = 0;
        for (let round = listOf(input(focus, frame, locals)); round.length > 0;) {
          round = listOf(flatMap(round, (item, position) => project(item, frame, locals, position)));
          if (!keepsDuplicates) round = round.filter((item) => seen.add(item));
          for (const item of round) {
            found.push(item);
            if (item.type.facts.system || visited.has(item)) computed++;
            visited.add(item);
          }
          if (computed > mostComputedItems) throw fault(context, `${name} does not come to an end.`);
        }
        return found;
      };
    },
  };
}

interface SortKey {
  readonly key: ItemExpression;
  readonly direction: 1 | -1;
}

function sortKey(argument: Expression | undefined, context: Context): SortKey {
  const descends = argument?.kind === 'unary' && argument.operator === '-';
  return {
    key: forEachItem(descends ? argument.operand : argument, context, compileValue),
    direction: descends ? -1 : 1,
  };
}

/** An item with no key comes first in either direction. */
function compareKeys(left: Node | undefined, right: Node | undefined, direction: number, context: Context): number {
  if (!left || !right) return Number(!!left) - Number(!!right);
  const order = orderOf(left, right, context);
  if (order === 'unlike') throw fault(context, cannotCompare(left, right));
  return order === 'open' ? 0 : order * direction;
}

export const filtering: Family = {
  where: {
    arity: [1, 1],
    returns: 'input',
    many: true,
    takes: 'expressions',
    compile({ input, arguments: [argument], context }) {
      const criterion = forEachItem(argument, context, compileCriterion);
      return (focus, frame, locals) => {
        const items = input(focus, frame, locals);
        const count = countOf(items);
        let kept: Node | Node[] | undefined;
        for (let position = 0; position < count; position++) {
          const item = (items instanceof Node ? items : items?.[position]) as Node;
          if (!truthOf(criterion(item, frame, locals, position), context)) continue;
          if (kept === undefined) kept = item;
          else if (kept instanceof Node) kept = [kept, item];
          else kept.push(item);
        }
        return kept;
      };
    },
  },
  select: {
    arity: [1, 1],
    returns: 'arguments',
    many: true,
    takes: 'expressions',
    compile({ input, arguments: [argument], context }) {
      const project = forEachItem(argument, context);
      return (focus, frame, locals) =>
        flatMap(input(focus, frame, locals), (item, position) => project(item, frame, locals, position));
    },
  },
  repeat: repeating(false),
  repeatAll: repeating(true),
  coalesce: {
    arity: [1, Infinity],
    returns: 'arguments',
    many: true,
    takes: 'expressions',
    compile(call) {
      const choices = call.arguments.map((argument) => call.context.compile(argument, onInput(call)));
      return (focus, frame, locals) => {
        const items = call.input(focus, frame, locals);
        for (const choice of choices) {
          const result = choice(items, frame, locals);
          if (countOf(result) > 0) return result;
        }
        return undefined;
      };
    },
  },
  sort: {
    arity: [0, Infinity],
    returns: 'input',
    many: true,
    takes: 'expressions',
    compile({ input, arguments: given, context }) {
      const keys = (given.length ? given : [undefined]).map((argument) => sortKey(argument, context));
      return (focus, frame, locals) => {
        const rows = listOf(input(focus, frame, locals)).map((item, position) => ({
          item,
          values: keys.map(({ key }) =>
            valued(single(key(item, frame, locals, position), 'A sort key', context, frame)),
          ),
        }));
        rows.sort((a, b) =>
          keys.reduce(
            (order, { direction }, at) => order || compareKeys(a.values[at], b.values[at], direction, context),
            0,
          ),
        );
        return rows.map(({ item }) => item);
      };
    },
  },
};
