import type { Expression } from '../../language/fhirpath/expression.js';
import type { Node } from '../../model/node.js';
import { compileValue, fault, single, tooMany, valued } from '../context.js';
import { countOf, firstOf, listOf } from '../items.js';
import { distinct, ItemSet } from '../values/sameness.js';
import { integerArgument, ofCollection, ofValues, type Family, type FunctionDefinition } from './definition.js';

function slicing(slice: (items: readonly Node[], count: number) => readonly Node[]): FunctionDefinition {
  return {
    arity: [1, 1],
    returns: 'input',
    many: true,
    compile({ name, input, arguments: [argument], context }) {
      const amount = compileValue(argument as Expression, context);
      return (focus, frame, locals) => {
        const items = listOf(input(focus, frame, locals));
        const count = valued(single(amount(focus, frame, locals), name, context, frame));
        return count && slice(items, Math.max(0, integerArgument(count, { name, context, frame })));
      };
    },
  };
}

export const subsetting: Family = {
  single: {
    arity: [0, 0],
    returns: 'input',
    compile: ofCollection((items, context) => {
      if (countOf(items) > 1) throw fault(context, tooMany('single()', countOf(items)));
      return items;
    }),
  },
  first: { arity: [0, 0], returns: 'input', compile: ofCollection(firstOf) },
  last: { arity: [0, 0], returns: 'input', compile: ofCollection((items) => listOf(items).at(-1)) },
  tail: { arity: [0, 0], returns: 'input', many: true, compile: ofCollection((items) => listOf(items).slice(1)) },
  skip: slicing((items, count) => items.slice(count)),
  take: slicing((items, count) => items.slice(0, count)),
  intersect: {
    arity: [1, 1],
    returns: 'input',
    many: true,
    compile: ofValues((items, other, { context }) => {
      const wanted = new ItemSet(context, other);
      return distinct(items, context).filter((item) => wanted.has(item));
    }),
  },
  exclude: {
    arity: [1, 1],
    returns: 'input',
    many: true,
    compile: ofValues((items, other, { context }) => {
      const unwanted = new ItemSet(context, other);
      return items.filter((item) => !unwanted.has(item));
    }),
  },
};
