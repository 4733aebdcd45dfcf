import type { Expression } from '../../language/fhirpath/expression.js';
import type { Node } from '../../model/node.js';
import type { Context } from '../context.js';
import { listOf } from '../items.js';
import { checkSize } from '../size.js';
import { distinct } from '../values/sameness.js';
import type { Family, FunctionDefinition } from './definition.js';

function merging(finish: (items: readonly Node[], context: Context) => readonly Node[]): FunctionDefinition {
  return {
    arity: [1, 1],
    returns: 'either',
    many: true,
    compile({ input, arguments: [argument], context }) {
      const other = context.compile(argument as Expression, context);
      return (focus, frame, locals) => {
        const items = listOf(input(focus, frame, locals)).concat(listOf(other(focus, frame, locals)));
        checkSize(items, 'items');
        return finish(items, context);
      };
    },
  };
}

export const combining: Family = { union: merging(distinct), combine: merging((items) => items) };
