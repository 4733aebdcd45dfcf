import { functions } from '../../fhirpath/functions/index.js';
import type { FunctionDefinition } from '../../fhirpath/functions/definition.js';
import { typeSpecifier } from '../../fhirpath/functions/types.js';
import { isEnvironmentVariable } from '../../fhirpath/variables.js';
import type { Expression } from '../../language/fhirpath/expression.js';
import { coreTypes } from '../../model/core-types.js';
import { counted } from '../../model/counted.js';
import type { Span } from '../../model/issue.js';
import { releases } from '../../model/release.js';
import { didYouMean } from '../../model/suggestion.js';
import { parseInMap } from '../compile/expression.js';
import { neverEqual } from './comparison.js';
import {
  ask,
  caution,
  error,
  findBinding,
  report,
  requireBinding,
  type At,
  type Binding,
  type Context,
} from './context.js';
import { refusedArguments } from './literal-arguments.js';
import { findType, requirePlaces, requireType } from './names.js';
import {
  anything,
  describeTypes,
  either,
  elementNames,
  findPlaces,
  literalsOf,
  missingElement,
  nothing,
  shapeIn,
  type Shape,
} from './shape.js';

interface Walk {
  readonly context: Context;
  readonly at: (span: Span) => At;
  readonly focus: Shape;
  /** Whether a name at the start of a path can only be a variable. */
  readonly namesAreVariables: boolean;
  /** What `defineVariable()` has named so far. */
  readonly defined: Set<string>;
}

type Of<Kind> = Extract<Expression, { kind: Kind }>;

const systemType = /^(?:System\.)?(Boolean|String|Integer|Long|Decimal|Date|DateTime|Time)$|^System\.(Quantity)$/;

/**
 * Checks the FHIRPath in a field, and gives the shape of its result. With no `focus`, its paths start from variables,
 * and `$this` is the source item.
 */
export function checkExpression(context: Context, field: At, text: string, focus?: Shape): Shape {
  // A condition that was taken out of its quotes has a place already.
  const at = ({ start, end }: Span): At => ({ ...field, within: field.within ?? { start, end } });
  const { answer, refusal } = ask(() => parseInMap(text));
  if (answer) {
    const start = focus ?? context.item?.shape ?? nothing;
    return infer(answer, {
      context,
      at,
      focus: { ...start, many: false },
      namesAreVariables: !focus,
      defined: new Set(),
    });
  }
  if (refusal) report(context, refusal.location ? at(refusal.location) : field, error('structure', refusal.message));
  return nothing;
}

export function coreShape({ map }: Context, name: string): Shape {
  const type = map.core('target').find(name === 'long' ? 'integer64' : name);
  return type ? { types: [type], exact: true } : anything;
}

function infer(node: Expression, walk: Walk): Shape {
  const { context } = walk;
  switch (node.kind) {
    case 'empty':
      return nothing;
    case 'literal':
      return { ...coreShape(context, node.type), literal: node.value };
    case 'quantity':
      return coreShape(context, 'Quantity');
    case 'special':
      return node.name === '$this' ? walk.focus : anything;
    case 'variable':
      return isEnvironmentVariable(node.name) && !findVariable(node.name, walk)
        ? anything
        : requireVariable(node, walk);
    case 'name':
      return node.input ? child(infer(node.input, walk), node, walk) : firstName(node, walk);
    case 'call':
      return call(node, walk);
    case 'index': {
      const input = infer(node.input, walk);
      infer(node.index, walk);
      return { ...input, many: false };
    }
    case 'unary':
      return { ...infer(node.operand, walk), literal: undefined };
    case 'binary':
      return binary(node, infer(node.left, walk), infer(node.right, walk), walk);
    case 'type': {
      const type = namedType(node.type, node, infer(node.operand, walk), walk);
      return node.operator === 'is' ? coreShape(context, 'boolean') : type;
    }
  }
}

function variableKinds({ context }: Walk): Binding['kind'][] {
  return context.check.loose ? ['source', 'target', 'implicit', 'constant'] : ['source', 'target', 'constant'];
}

function findVariable(name: string, walk: Walk): Shape | undefined {
  return walk.defined.has(name) ? anything : findBinding(walk.context, name, variableKinds(walk))?.shape;
}

function requireVariable(node: Of<'variable' | 'name'>, walk: Walk): Shape {
  const found = findVariable(node.name, walk);
  return found ?? requireBinding(walk.context, walk.at(node), node.name, variableKinds(walk))?.shape ?? nothing;
}

function child(input: Shape, node: Of<'name'>, { context, at }: Walk): Shape {
  const places = requirePlaces(context, at(node), input, node.name, true);
  const found = shapeIn(places);
  // The text of a primitive keeps its kind here, though a rule reads it as a string.
  const types = places.every(({ element }) => !element) ? places.map(({ owner }) => owner) : found.types;
  return { ...found, types, open: input.open || found.open, many: input.many || found.many };
}

function firstName(node: Of<'name'>, walk: Walk): Shape {
  const { name } = node;
  const { context, focus } = walk;
  if (walk.namesAreVariables) return requireVariable(node, walk);
  const variable = findVariable(name, walk);
  if (findPlaces(variable ? { ...focus, exact: true } : focus, name, context.map.linker.types).length > 0) {
    return either([child(focus, node, walk), ...(variable ? [variable] : [])]);
  }
  if (variable) return focus.open ? anything : variable;
  const type = /^[A-Z]/.test(name) ? findType(context, name, 'source') : undefined;
  if (focus.types.some((one) => one.isA(name))) return focus;
  if (type && focus.types.some(({ url }) => type.isA(url))) return { types: [type] };

  const variables = context.variables.filter(({ kind }) => variableKinds(walk).includes(kind));
  context.check.onUnknown?.(name, { elementsOf: focus, variables, functions: true });
  if (missingElement(focus, name) && !context.check.skippedNames.has(name)) {
    const known = [...variables.map((one) => one.name), ...elementNames(focus)];
    const hint = name === 'null' ? ' Test with exists() or empty().' : didYouMean(name, known);
    const message = `"${name}" is neither a variable nor an element of ${describeTypes(focus.types)}.${hint}`;
    report(context, walk.at(node), error('not-found', message));
  }
  return focus.open ? anything : nothing;
}

function namedType(name: string, span: Span, input: Shape, { context, at }: Walk): Shape {
  const [, primitive, quantity] = systemType.exec(name) ?? [];
  if (primitive) return coreShape(context, primitive.charAt(0).toLowerCase() + primitive.slice(1));
  const plain = quantity ?? name.replace(/^(?:FHIR|CDA)\./, '');
  const type =
    input.types.find((one) => one.isNamed(plain) && !one.facts.inline) ??
    findType(context, plain, 'source') ??
    releases.reduce((found, release) => found ?? coreTypes(release).find(plain), findType(context, plain, 'target')) ??
    requireType(context, at(span), plain, 'source');
  return type ? { types: [type], many: input.many && input.types.length === 1 } : nothing;
}

function call(node: Of<'call'>, walk: Walk): Shape {
  const { context, at } = walk;
  const { name, arguments: given } = node;
  const input = node.input ? infer(node.input, walk) : walk.focus;
  const definition = functions.get(name);
  if (!definition) {
    report(
      context,
      at(node),
      error('not-found', `There is no function ${name}().${didYouMean(name, functions.keys())}`),
    );
    return nothing;
  }
  const [least, most] = definition.arity;
  if (given.length < least || given.length > most) {
    const range =
      most === Infinity
        ? `at least ${counted(least, 'argument')}`
        : least === most
          ? counted(most, 'argument')
          : `${least} to ${most} arguments`;
    report(context, at(node), error('invalid', `${name}() takes ${range}, but has ${given.length}.`));
    return nothing;
  }
  if (definition.takes === 'type') {
    const specifier = typeSpecifier(given[0]);
    if (!specifier) report(context, at(node), error('invalid', `${name}() takes the name of a type, without quotes.`));
    const type = specifier ? namedType(specifier, given[0] ?? node, input, walk) : nothing;
    return definition.returns === 'type' ? type : coreShape(context, definition.returns);
  }
  const results = given.map((argument) => infer(argument, argumentWalk(node, definition, input, walk)));
  const refused = refusedArguments(context, name, results);
  if (refused) report(context, at(given[0] ?? node), refused);
  if (name === 'defineVariable' && results[0]?.literal) walk.defined.add(results[0].literal);
  return result(name, definition, input, results, context);
}

function argumentWalk(node: Of<'call'>, { takes, returns }: FunctionDefinition, input: Shape, walk: Walk): Walk {
  if (takes !== 'expressions' || (!node.input && returns === 'arguments' && node.name !== 'select')) return walk;
  // repeat() and aggregate() feed their argument its own results.
  return { ...walk, focus: returns === 'unknown' ? anything : { ...input, many: false }, namesAreVariables: false };
}

function result(
  name: string,
  { returns, many }: FunctionDefinition,
  input: Shape,
  given: Shape[],
  context: Context,
): Shape {
  if (returns === 'unknown') return anything;
  // How many items a filter leaves is the author's knowledge.
  if (returns === 'input')
    return { ...input, literal: undefined, literals: undefined, many: many && input.many && name !== 'where' };
  if (returns === 'either') return { ...either([input, ...given]), literal: undefined, many };
  if (returns !== 'arguments') return coreShape(context, returns);
  const branches = name === 'iif' ? given.slice(1) : given;
  const results = either(branches);
  return {
    ...results,
    literal: undefined,
    literals: branches.flatMap(literalsOf),
    many: results.many || (name === 'select' && input.many),
  };
}

/** `2024-03`, with no spaces. */
function isBareDate({ operator, left, right }: Of<'binary'>): boolean {
  const isNumber = (side: Expression, digits: number): boolean =>
    side.kind === 'literal' && side.type === 'integer' && side.end - side.start === digits;
  return operator === '-' && isNumber(left, 4) && isNumber(right, 2) && right.start === left.end + 1;
}

function binary(node: Of<'binary'>, left: Shape, right: Shape, { context, at }: Walk): Shape {
  const { operator } = node;
  if (operator === '=' || operator === '!=') {
    const finding = neverEqual(context, left, right) ?? neverEqual(context, right, left);
    if (finding) report(context, at(right.literal === undefined ? node.left : node.right), finding);
  }
  if (operator === 'in') {
    for (const literal of literalsOf(right)) {
      const finding = neverEqual(context, left, { ...right, literal });
      if (finding) report(context, at(node), finding);
    }
  }
  if (isBareDate(node))
    report(context, at(node.left), caution('value', 'This subtracts. A date starts with "@", as in @2024-03-05.'));
  // A union often lists alternatives, of which the data has one.
  if (operator === '|') return { ...either([left, right]), literals: [left, right].flatMap(literalsOf) };
  if (operator === '&') return coreShape(context, 'string');
  if (!['+', '-', '*', '/', 'div', 'mod'].includes(operator)) return coreShape(context, 'boolean');
  const isText = ({ types, open }: Shape): boolean =>
    !open && types.length > 0 && types.every(({ primitive }) => primitive === 'string');
  return isText(left) && isText(right) ? coreShape(context, 'string') : anything;
}
