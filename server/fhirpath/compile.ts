import type { Expression } from '../language/fhirpath/expression.js';
import { Node, noNodes } from '../model/node.js';
import { didYouMean } from '../model/suggestion.js';
import {
  compileCriterion,
  compileValue,
  fault,
  type Context,
  type Evaluate,
  type Local,
  type Locals,
} from './context.js';
import { functions } from './functions/index.js';
import { compileTypeOperator } from './functions/types.js';
import { listOf, type Items } from './items.js';
import { compileSign } from './operators/arithmetic.js';
import { operators } from './operators/index.js';
import { childStep, compileFirstName, compileIndexer } from './paths.js';
import type { Frame, Scope } from './scope.js';
import { parseDecimal } from './values/decimal.js';
import { quantityNode } from './values/quantity.js';
import { systemValues } from './values/system-values.js';
import { isTemporalKind, parseTemporal } from './values/temporal.js';
import { compileVariable, readLocal } from './variables.js';

export type CompiledExpression = (focus: Items, frame: Frame) => readonly Node[];
export type CompiledCondition = (focus: Node | undefined, frame: Frame) => boolean;

type Of<Kind> = Extract<Expression, { kind: Kind }>;

export function compileExpression(expression: Expression, scope: Scope): CompiledExpression {
  const evaluate = compileWhole(expression, scope, (context) => context.compile(expression, context));
  return (focus, frame) => {
    const items = evaluate(focus, frame, noLocals);
    if (items === undefined) return noNodes;
    // A list may be a node's own, and the caller may add to that node while it goes through the result.
    return items instanceof Node ? [items] : items.slice();
  };
}

/** Empty is false, one boolean is itself, and anything else is true. */
export function compileCondition(expression: Expression, scope: Scope): CompiledCondition {
  const evaluate = compileWhole(expression, scope, (context) => compileCriterion(expression, context));
  return (focus, frame) => holds(evaluate(focus, frame, noLocals));
}

const noLocals: Locals = [];

function holds(items: Items): boolean {
  if (items instanceof Node) return items.type.primitive !== 'boolean' || items.value === 'true';
  return items !== undefined && (items.length > 1 || holds(items[0]));
}

function compileWhole(expression: Expression, scope: Scope, build: (context: Context) => Evaluate): Evaluate {
  let slots = 0;
  const start: Local = {};
  const evaluate = build({
    scope,
    values: systemValues(scope.release),
    span: expression,
    namesAreVariables: scope.namesAreVariables ?? false,
    defined: [],
    start,
    slotOf: (local) => (local.slot ??= slots++),
    compile: (part, context) => compilePath(part, { ...context, defined: [...context.defined] }),
  });
  if (slots === 0) return evaluate;
  return (focus, frame) => {
    const locals: Locals = new Array<Items>(slots);
    if (start.slot !== undefined) locals[start.slot] = focus;
    return evaluate(focus, frame, locals);
  };
}

/** Compiles a step of a path. The steps of one path share `defined`, so later ones see what earlier ones define. */
function compilePath(expression: Expression, context: Context): Evaluate {
  const evaluate = compileStep(expression, { ...context, span: expression });
  const { onStep } = context.scope;
  if (!onStep) return evaluate;
  return (focus, frame, locals) => {
    const result = evaluate(focus, frame, locals);
    onStep(expression, listOf(result));
    return result;
  };
}

const theFocus: Evaluate = (focus) => focus;

function compileStep(expression: Expression, context: Context): Evaluate {
  switch (expression.kind) {
    case 'empty':
      return () => undefined;
    case 'literal':
    case 'quantity': {
      const constant = constantOf(expression, context);
      return () => constant;
    }
    case 'name': {
      if (!expression.input) return compileFirstName(expression.name, context);
      const input = compilePath(expression.input, context);
      const children = childStep(expression.name, context);
      return (focus, frame, locals) => children(input(focus, frame, locals), frame);
    }
    case 'call':
      return compileCall(expression, context);
    case 'variable':
      return compileVariable(expression.name, context);
    case 'special':
      return compileSpecial(expression.name, context);
    case 'index':
      return compileIndexer(compilePath(expression.input, context), expression.index, context);
    case 'unary':
      return compileSign(expression.operator, compileValue(expression.operand, context), context);
    case 'binary':
      return operators[expression.operator](expression, context);
    case 'type':
      return compileTypeOperator(expression, context);
  }
}

function constantOf(literal: Of<'literal' | 'quantity'>, context: Context): Node {
  if (literal.kind === 'quantity') {
    const value = parseDecimal(literal.value);
    if (!value) throw fault(context, `${literal.value} is not a number.`);
    return quantityNode({ value, unit: literal.unit, calendar: literal.calendar }, context.values);
  }
  const { type, value } = literal;
  if (isTemporalKind(type) && !parseTemporal(type, value)) throw fault(context, `${value} is not a valid ${type}.`);
  return context.values.of(type, value);
}

function compileSpecial(name: Of<'special'>['name'], context: Context): Evaluate {
  if (name === '$this') return theFocus;
  const local = name === '$index' ? context.index : context.total;
  if (local) return readLocal(local, context);
  const owner = name === '$index' ? 'a function such as where() or select()' : 'aggregate()';
  throw fault(context, `${name} has a value only inside ${owner}.`);
}

function compileCall({ name, input, arguments: given }: Of<'call'>, context: Context): Evaluate {
  const definition = functions.get(name);
  if (!definition) throw fault(context, `There is no function ${name}().${didYouMean(name, functions.keys())}`);
  const [least, most] = definition.arity;
  if (given.length < least || given.length > most) {
    const range = most === Infinity ? `at least ${least}` : least === most ? String(least) : `${least} to ${most}`;
    const noun = (most === Infinity ? least : most) === 1 ? 'argument' : 'arguments';
    throw fault(context, `${name}() takes ${range} ${noun}, but has ${given.length}.`);
  }
  return definition.compile({
    name: `${name}()`,
    input: input ? compilePath(input, context) : theFocus,
    hasInput: input !== undefined,
    arguments: given,
    context,
  });
}
