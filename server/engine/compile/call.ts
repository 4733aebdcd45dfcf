import type { Dependent, Input, Parameter } from '../../language/structure-map.js';
import { failure } from '../../model/issue.js';
import type { Node } from '../../model/node.js';
import type { Step } from '../run.js';
import { findSourceVariable, siteOf, type Scope } from '../scope.js';
import { compileArgument, compileTargetVariable, describeParameter, type Argument } from './argument.js';

/** The group is found when the call first runs, which also lets a group call itself. */
export function compileCall(dependent: Dependent, scope: Scope): Step {
  const site = siteOf(scope, dependent);
  let call: Step | undefined;
  return (frame) => {
    frame.site = site;
    (call ??= linkCall(dependent, scope))(frame);
  };
}

function linkCall({ name, parameters }: Dependent, scope: Scope): Step {
  const linked = scope.map.group(name);
  const { inputs } = linked.group;
  if (inputs.length !== parameters.length) {
    const names = inputs.map((input) => input.name).join(', ');
    throw failure(
      'failed',
      `The group ${name} takes ${inputs.length} arguments (${names}), but was given ${parameters.length}.`,
    );
  }
  const bound = parameters.map((parameter, index) => ({
    parameter,
    get: compileInput(parameter, inputs[index], scope),
  }));
  const group = scope.program.group(linked);
  return (frame) => {
    const run = frame.session;
    const slots = new Array<Node | undefined>(group.size);
    let index = 0;
    for (const { parameter, get } of bound) {
      if (!(slots[index++] = get(frame)))
        return run.warn(`${describeParameter(parameter)} is empty, so the group ${name} was not called.`);
    }
    group.call(slots, run);
  };
}

function compileInput(parameter: Parameter, input: Input | undefined, scope: Scope): Argument {
  // Other engines read even a quoted argument as the name of a variable.
  const name =
    parameter.kind === 'variable'
      ? parameter.name
      : parameter.kind === 'literal' && parameter.type === 'string'
        ? parameter.value
        : undefined;
  if (input?.mode === 'target') {
    if (name === undefined)
      throw failure('failed', `The argument for the target "${input.name}" must be a target variable.`);
    return compileTargetVariable(name, scope);
  }
  const variable = name === undefined ? undefined : findSourceVariable(scope, name);
  if (!variable || (parameter.kind === 'literal' && variable.kind === 'implicit'))
    return compileArgument(parameter, scope);
  const { slot } = variable;
  return (frame) => frame.slots[slot];
}
