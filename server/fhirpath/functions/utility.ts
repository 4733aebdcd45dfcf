import type { Expression } from '../../language/fhirpath/expression.js';
import { fault, type Local } from '../context.js';
import { firstOf, flatMap, listOf } from '../items.js';
import { isEnvironmentVariable } from '../variables.js';
import { forEachItem, onInput, type Family } from './definition.js';

export const utility: Family = {
  trace: {
    arity: [1, 2],
    returns: 'input',
    many: true,
    takes: 'expressions',
    compile({ input, arguments: [name, projection], context }) {
      const label = context.compile(name as Expression, context);
      const project = projection && forEachItem(projection, context);
      return (focus, frame, locals) => {
        const items = input(focus, frame, locals);
        const shown = project ? flatMap(items, (item, position) => project(item, frame, locals, position)) : items;
        frame.session.trace(firstOf(label(focus, frame, locals))?.value ?? '', listOf(shown));
        return items;
      };
    },
  },
  defineVariable: {
    arity: [1, 2],
    returns: 'input',
    many: true,
    takes: 'expressions',
    compile(call) {
      const { input, context } = call;
      const [computeName, computeValue] = call.arguments.map((argument) => context.compile(argument, onInput(call)));
      const [given] = call.arguments;
      const [nameLocal, value]: [Local, Local] = [{}, {}];
      const name = given?.kind === 'literal' ? given.value : undefined;
      if (name !== undefined && (isEnvironmentVariable(name) || context.defined.some((one) => one.name === name))) {
        throw fault(context, `There is a variable %${name} already. Choose another name.`);
      }
      context.defined.push({ name: name ?? nameLocal, value });
      const [nameSlot, valueSlot] = [context.slotOf(nameLocal), context.slotOf(value)];
      return (focus, frame, locals) => {
        const items = input(focus, frame, locals);
        locals[nameSlot] = computeName?.(items, frame, locals);
        locals[valueSlot] = computeValue ? computeValue(items, frame, locals) : items;
        return items;
      };
    },
  },
};
