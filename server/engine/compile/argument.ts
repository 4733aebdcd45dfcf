import type { Parameter } from '../../language/structure-map.js';
import { failure } from '../../model/issue.js';
import { Node } from '../../model/node.js';
import { writable } from '../element-writer.js';
import type { Frame } from '../run.js';
import { findVariable, siteOf, unknownVariable, type Scope, type Variable } from '../scope.js';
import { compileUnfocused, findConstant, type Evaluator } from './expression.js';

export type Argument = (frame: Frame) => Node | undefined;

function argumentVariable(name: string, scope: Scope): Variable | undefined {
  return (
    findVariable(scope, name, 'source', 'target') ??
    (findConstant(name, scope) ? undefined : findVariable(scope, name, 'implicit'))
  );
}

/** Every value of a constant or an expression; nothing for a parameter that has one value at most. */
export function compileSeveral(parameter: Parameter, scope: Scope): Evaluator | undefined {
  if (parameter.kind === 'literal') return undefined;
  if (parameter.kind === 'variable')
    return argumentVariable(parameter.name, scope) ? undefined : findConstant(parameter.name, scope);
  return at(parameter, scope, compileUnfocused(parameter.text, scope));
}

/** Moves the run's place to an expression while it is evaluated. */
export function at(parameter: Parameter, scope: Scope, evaluate: Evaluator): Evaluator {
  const site = siteOf(scope, parameter, 'text');
  return (frame) => {
    const around = frame.site;
    frame.site = site;
    const items = evaluate(frame);
    frame.site = around;
    return items;
  };
}

export function compileArgument(parameter: Parameter, scope: Scope): Argument {
  if (parameter.kind === 'literal') {
    const literal = new Node(scope.map.core('target').get(parameter.type), parameter.value);
    return () => literal;
  }
  const several = compileSeveral(parameter, scope);
  if (several) return (frame) => single(several(frame), 'An argument');
  const name = parameter.kind === 'variable' ? parameter.name : '';
  const variable = argumentVariable(name, scope);
  if (!variable) throw unknownVariable(scope, name);
  const { slot } = variable;
  return (frame) => frame.slots[slot];
}

export function single(items: readonly Node[], what: string): Node | undefined {
  if (items.length > 1) throw failure('failed', `${what} takes one value, but was given ${items.length}.`);
  return items[0];
}

/** A variable through which a rule writes. */
export function compileTargetVariable(name: string, scope: Scope): Argument {
  const variable = findVariable(scope, name, 'target');
  if (!variable) throw unknownVariable(scope, name, 'target');
  const { slot } = variable;
  if (!variable.borrowed) return (frame) => frame.slots[slot];
  return ({ slots, session }) => (slots[slot] &&= writable(slots[slot], session));
}

export function describeParameter(parameter: Parameter): string {
  if (parameter.kind === 'variable') return `The variable "${parameter.name}"`;
  return parameter.kind === 'expression' ? `The expression (${parameter.text})` : 'A literal';
}
