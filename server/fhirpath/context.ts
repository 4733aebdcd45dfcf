import type { Expression } from '../language/fhirpath/expression.js';
import { failure, type SmelterError, type Span } from '../model/issue.js';
import { Node } from '../model/node.js';
import { listOf, type Items } from './items.js';
import type { Frame, Scope } from './scope.js';
import type { SystemValues } from './values/system-values.js';

/** What one evaluation binds for itself: `$index`, `$total`, `%context` and the variables that it defines. */
export type Locals = Items[];

export type Evaluate = (focus: Items, frame: Frame, locals: Locals) => Items;

/** A place in `Locals`. It gets its slot when something reads it, so what is never read is never written. */
export interface Local {
  slot?: number;
}

/** What `defineVariable()` binds. A name that is computed has a place of its own. */
export interface DefinedVariable {
  readonly name: string | Local;
  readonly value: Local;
}

/** As much of a `Context` as it takes to compare values and to report a fault. */
export interface ValueContext {
  readonly scope: Pick<Scope, 'inMap' | 'locate'>;
  readonly values: SystemValues;
  readonly span: Span;
}

/** What is known about one part of an expression while it is compiled. */
export interface Context extends ValueContext {
  readonly scope: Scope;
  readonly namesAreVariables: boolean;
  /** Those of the path so far, and of the paths around it. */
  readonly defined: DefinedVariable[];
  readonly start: Local;
  readonly index?: Local;
  readonly total?: Local;
  slotOf(local: Local): number;
  /** Compiles an operand or an argument. What it defines stays inside it. */
  compile(expression: Expression, context: Context): Evaluate;
}

export function fault({ scope, span }: ValueContext, message: string): SmelterError {
  const location = scope.locate?.(span);
  return failure('failed', message, location && { location });
}

/** An operand that does not fit is an error, but published maps count on an empty result, as the HL7 engine gives. */
export function misfit(context: Context, frame: Frame, message: string): undefined {
  if (!context.scope.inMap) throw fault(context, message);
  frame.session.warn(`${message} The result is empty.`);
  return undefined;
}

/** The only item, for a function or operator that takes one. */
export function single(items: Items, taker: string, context: Context, frame: Frame): Node | undefined {
  if (items === undefined || items instanceof Node) return items;
  if (items.length <= 1) return items[0];
  return misfit(context, frame, tooMany(taker, items.length));
}

export function tooMany(taker: string, count: number): string {
  return `${taker} takes one item, but got ${count}. Pick one with where() or first().`;
}

/** A primitive that has only extensions counts as empty wherever its value is wanted. */
export function valued(node: Node | undefined): Node | undefined {
  return node?.type.primitive && node.value === undefined ? undefined : node;
}

/** A collection as a condition. Anything but a boolean is true, and in a map so are several items. */
export function truthOf(items: Items, context: Context): boolean | undefined {
  if (items === undefined) return undefined;
  if (items instanceof Node) {
    if (items.type.primitive !== 'boolean') return true;
    return items.value === undefined ? undefined : items.value === 'true';
  }
  if (items.length <= 1) return truthOf(items[0], context);
  if (context.scope.inMap) return true;
  throw fault(context, `A condition must give one item, but gave ${items.length}. Use exists() or all().`);
}

/** Marks the results as used, and not only walked through. */
export function reading(evaluate: Evaluate, context: Context, isUsed?: (item: Node) => boolean): Evaluate {
  const { onRead } = context.scope;
  if (!onRead) return evaluate;
  return (focus, frame, locals) => {
    const items = evaluate(focus, frame, locals);
    for (const item of listOf(items)) if (isUsed?.(item) ?? true) onRead(frame, item);
    return items;
  };
}

/** Compiles an operand or an argument whose values are used. */
export function compileValue(expression: Expression, context: Context): Evaluate {
  return reading(context.compile(expression, context), context);
}

/** Compiles a condition. It uses the value of a boolean, but of any other item only that it is there. */
export function compileCriterion(expression: Expression, context: Context): Evaluate {
  return reading(context.compile(expression, context), context, (item) => item.type.primitive === 'boolean');
}
