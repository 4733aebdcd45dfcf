import type { Expression } from '../../language/fhirpath/expression.js';
import type { Node } from '../../model/node.js';
import { compileValue, fault, reading, single, valued } from '../context.js';
import type { Context, Evaluate, Local, Locals } from '../context.js';
import { listOf, type Items } from '../items.js';
import type { Frame } from '../scope.js';
import type { SystemKind } from '../values/system-values.js';
import { isTemporalKind } from '../values/temporal.js';

/**
 * The type of a function's results: a named type, that of its `input`, that of its `arguments`, `either` of those two,
 * the `type` that its argument names, or one that is `unknown` until it runs.
 */
export type ResultType = SystemKind | 'Extension' | 'input' | 'arguments' | 'either' | 'type' | 'unknown';

export interface FunctionDefinition {
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  readonly returns: ResultType;
  /** Whether one call may give several items. */
  readonly many?: boolean;
  /** Whether the arguments have the function's input as their focus, or name a type. Otherwise their focus is `$this`. */
  readonly takes?: 'expressions' | 'type';
  compile(call: Call): Evaluate;
}

export type Family = Readonly<Record<string, FunctionDefinition>>;

export interface Call {
  /** As messages give it: `where()`. */
  readonly name: string;
  /** What stands before the dot, or else the focus. */
  readonly input: Evaluate;
  readonly hasInput: boolean;
  /** As many as `arity` allows. */
  readonly arguments: readonly Expression[];
  readonly context: Context;
}

/** A call while it runs. */
export interface Running {
  readonly name: string;
  readonly context: Context;
  readonly frame: Frame;
}

export type ItemExpression = (item: Node, frame: Frame, locals: Locals, position: number) => Items;

/** Compiles an argument that runs for each item of the input, with `$this` and `$index`. */
export function forEachItem(
  argument: Expression | undefined,
  context: Context,
  compile = context.compile,
): ItemExpression {
  if (!argument) return (item) => item;
  const index: Local = {};
  const evaluate = compile(argument, { ...context, index, namesAreVariables: false });
  const { slot } = index;
  if (slot === undefined) return evaluate;
  return (item, frame, locals, position) => {
    locals[slot] = context.values.integer(position);
    return evaluate(item, frame, locals);
  };
}

/** The context of an argument that runs once, with the function's input as its focus. */
export function onInput({ context, hasInput }: Call): Context {
  return hasInput ? { ...context, namesAreVariables: false } : context;
}

/** A function of its input collection alone, which looks at no values. */
export function ofCollection(apply: (input: Items, context: Context) => Items): FunctionDefinition['compile'] {
  return ({ input, context }) =>
    (focus, frame, locals) =>
      apply(input(focus, frame, locals), context);
}

/** A function of the values of its input and of its argument, if it has one. */
export function ofValues(
  apply: (input: readonly Node[], other: readonly Node[], running: Running) => Items,
): FunctionDefinition['compile'] {
  return ({ name, input, arguments: [argument], context }) => {
    const items = reading(input, context);
    const other = argument && compileValue(argument, context);
    return (focus, frame, locals) =>
      apply(listOf(items(focus, frame, locals)), listOf(other?.(focus, frame, locals)), { name, context, frame });
  };
}

/**
 * A function of one item, with one item for each argument. It gives nothing if the item or one of the `required` first
 * arguments is empty.
 */
export function ofItem(
  apply: (item: Node, given: readonly Node[], running: Running) => Items,
  required = Infinity,
): FunctionDefinition['compile'] {
  return ({ name, input, arguments: expressions, context }) => {
    const items = reading(input, context);
    const operands = expressions.map((expression) => compileValue(expression, context));
    const taker = `An argument of ${name}`;
    return (focus, frame, locals) => {
      const item = valued(single(items(focus, frame, locals), name, context, frame));
      if (!item) return undefined;
      const given: Node[] = [];
      for (const operand of operands) {
        const value = valued(single(operand(focus, frame, locals), taker, context, frame));
        if (value) given.push(value);
        else if (given.length < required) return undefined;
      }
      return apply(item, given, { name, context, frame });
    };
  };
}

export function wrongType(wanted: string, node: Node, { name }: Running): string {
  return `${name} takes ${wanted}, but got a ${node.type.path}.`;
}

export function integerArgument(node: Node, running: Running): number {
  if (node.type.primitive === 'integer') return Number(node.value);
  throw fault(running.context, wrongType('an integer', node, running));
}

/** A date in the data serves as text, and in a map any primitive does, as in the HL7 engine. */
export function textOfItem({ type, value }: Node, { scope }: Context): string | undefined {
  const isText = type.primitive === 'string' || scope.inMap || (isTemporalKind(type.primitive) && !type.facts.system);
  return isText ? value : undefined;
}

export function textArgument(node: Node | undefined, running: Running): string {
  if (!node) return '';
  const text = textOfItem(node, running.context);
  if (text === undefined) throw fault(running.context, wrongType('a string', node, running));
  return text;
}
