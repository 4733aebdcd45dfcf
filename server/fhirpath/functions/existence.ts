import { isUntyped, Node } from '../../model/node.js';
import { compileCriterion, fault, reading, truthOf, type Evaluate } from '../context.js';
import { countOf, listOf } from '../items.js';
import { distinct, ItemSet } from '../values/sameness.js';
import { forEachItem, ofCollection, ofValues, wrongType } from './definition.js';
import type { Call, Family, FunctionDefinition } from './definition.js';

/** Stops at the first item for which the criterion is `sought`, and then gives `sought`. */
function search({ input, arguments: [argument], context }: Call, sought: boolean): Evaluate {
  const criterion = forEachItem(argument, context, compileCriterion);
  const found = context.values.boolean(sought);
  const notFound = context.values.boolean(!sought);
  return (focus, frame, locals) => {
    const items = input(focus, frame, locals);
    const count = countOf(items);
    for (let position = 0; position < count; position++) {
      const item = (items instanceof Node ? items : items?.[position]) as Node;
      if ((truthOf(criterion(item, frame, locals, position), context) === true) === sought) return found;
    }
    return notFound;
  };
}

function ofBooleans(quantifier: 'every' | 'some', wanted: 'true' | 'false'): FunctionDefinition {
  return {
    arity: [0, 0],
    returns: 'boolean',
    compile: ofValues((items, _, running) => {
      const other = items.find((item) => item.type.primitive !== 'boolean');
      if (other) throw fault(running.context, wrongType('booleans', other, running));
      return running.context.values.boolean(items[quantifier]((item) => item.value === wanted));
    }),
  };
}

function inclusion(part: 'input' | 'argument'): FunctionDefinition {
  return {
    arity: [1, 1],
    returns: 'boolean',
    compile: ofValues((input, other, { context }) => {
      const whole = new ItemSet(context, part === 'input' ? other : input);
      return context.values.boolean((part === 'input' ? input : other).every((item) => whole.has(item)));
    }),
  };
}

function hasContent(node: Node): boolean {
  if (node.value === '' && node.type.facts.system) return false;
  if (node.value !== undefined || isUntyped(node.type)) return true;
  return node.children?.some((slot) => (slot instanceof Node ? hasContent(slot) : slot?.some(hasContent))) ?? false;
}

/** In a map, as in the HL7 engine, neither `''` nor an element with no value in it, such as CDA's `<name/>`, is there. */
function presence(wanted: boolean): FunctionDefinition['compile'] {
  return ({ input, context: { scope, values } }) => {
    const [ifPresent, otherwise] = [values.boolean(wanted), values.boolean(!wanted)];
    const { inMap } = scope;
    return (focus, frame, locals) => {
      const items = input(focus, frame, locals);
      if (!inMap) return countOf(items) > 0 ? ifPresent : otherwise;
      return (items instanceof Node ? hasContent(items) : items?.some(hasContent)) ? ifPresent : otherwise;
    };
  };
}

export const existence: Family = {
  empty: { arity: [0, 0], returns: 'boolean', compile: presence(false) },
  exists: {
    arity: [0, 1],
    returns: 'boolean',
    takes: 'expressions',
    compile: (call) => (call.arguments.length ? search(call, true) : presence(true)(call)),
  },
  all: { arity: [1, 1], returns: 'boolean', takes: 'expressions', compile: (call) => search(call, false) },
  not: {
    arity: [0, 0],
    returns: 'boolean',
    compile({ input, context }) {
      const operand = reading(input, context, (item) => item.type.primitive === 'boolean');
      return (focus, frame, locals) => {
        const truth = truthOf(operand(focus, frame, locals), context);
        return truth === undefined ? undefined : context.values.boolean(!truth);
      };
    },
  },
  allTrue: ofBooleans('every', 'true'),
  anyTrue: ofBooleans('some', 'true'),
  allFalse: ofBooleans('every', 'false'),
  anyFalse: ofBooleans('some', 'false'),
  subsetOf: inclusion('input'),
  supersetOf: inclusion('argument'),
  count: {
    arity: [0, 0],
    returns: 'integer',
    compile: ofCollection((items, { values }) => values.integer(countOf(items))),
  },
  distinct: {
    arity: [0, 0],
    returns: 'input',
    many: true,
    compile: ofCollection((items, context) => distinct(listOf(items), context)),
  },
  isDistinct: {
    arity: [0, 0],
    returns: 'boolean',
    compile: ofValues((items, _, { context }) =>
      context.values.boolean(distinct(items, context).length === items.length),
    ),
  },
};
