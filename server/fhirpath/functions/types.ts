import type { Expression } from '../../language/fhirpath/expression.js';
import { coreTypes } from '../../model/core-types.js';
import { isUntyped, Node, setChild } from '../../model/node.js';
import { releases } from '../../model/release.js';
import { didYouMean } from '../../model/suggestion.js';
import { openType, type Type } from '../../model/type.js';
import { fault, single, tooMany, type Context, type Evaluate } from '../context.js';
import { countOf, filter, listOf } from '../items.js';
import { ofCollection, type Family, type FunctionDefinition } from './definition.js';

const systemNames = ['Boolean', 'String', 'Integer', 'Long', 'Decimal', 'Date', 'DateTime', 'Time', 'Quantity'];

function systemName({ primitive, name }: Type): string {
  return primitive ? primitive.charAt(0).toUpperCase() + primitive.slice(1) : name;
}

/** The scalars of untyped JSON belong to no model, so they answer to FHIRPath's own type names too. */
function isSystemValue({ type, parent }: Node): boolean {
  return type.facts.system === true || (type.primitive !== undefined && parent !== undefined && isUntyped(parent.type));
}

function isKnownType(name: string, { scope }: Context): boolean {
  if (systemNames.includes(name) || coreTypes(scope.release).find(name) || scope.catalog.types.named(name)) return true;
  return releases.some((release) => coreTypes(release).find(name));
}

/** Tests for a type. `is` follows every base, but `as` and `ofType()` do not take a `code` for a `string`. */
function typeTest(specifier: string, followsPrimitives: boolean, context: Context): (node: Node) => boolean {
  const dot = specifier.indexOf('.');
  const [namespace, name] = [specifier.slice(0, Math.max(0, dot)), specifier.slice(dot + 1)];
  if (namespace === 'System') return (node) => isSystemValue(node) && systemName(node.type) === name;
  const aliased = namespace ? undefined : context.scope.findType?.(name);
  if (!aliased && !context.scope.inMap && !isKnownType(name, context) && !isKnownType(namespace, context)) {
    const known = [...systemNames, ...coreTypes(context.scope.release).names];
    throw fault(context, `There is no type "${specifier}".${didYouMean(name, known)}`);
  }
  const fits = (type: Type): boolean => {
    if (type.path === specifier) return true;
    if (type.facts.system && namespace) return false;
    const wanted = aliased?.url ?? name;
    if (type.primitive && !followsPrimitives) return type.isNamed(wanted) || type.isNamed(name);
    return type.isA(wanted) || type.isA(name);
  };
  const mayBeSystem = !namespace && systemNames.includes(name);
  let knownType: Type | undefined;
  let knownToFit = false;
  return (node) => {
    if (node.type !== knownType) {
      knownToFit = fits(node.type);
      knownType = node.type;
    }
    return knownToFit || (mayBeSystem && isSystemValue(node) && systemName(node.type) === name);
  };
}

const typeOperations = {
  is(input: Evaluate, specifier: string, context: Context): Evaluate {
    const fits = typeTest(specifier, true, context);
    return (focus, frame, locals) => {
      const item = single(input(focus, frame, locals), '"is"', context, frame);
      return item && context.values.boolean(fits(item));
    };
  },
  as(input: Evaluate, specifier: string, context: Context): Evaluate {
    const fits = typeTest(specifier, false, context);
    // Before R5, FHIR's own invariants and search parameters use `as` to filter a collection.
    const takesOne = context.scope.release === '5.0' && !context.scope.inMap;
    return (focus, frame, locals) => {
      const items = input(focus, frame, locals);
      if (takesOne && countOf(items) > 1) throw fault(context, tooMany('"as"', countOf(items)));
      return filter(items, fits);
    };
  },
  ofType(input: Evaluate, specifier: string, context: Context): Evaluate {
    const fits = typeTest(specifier, false, context);
    return (focus, frame, locals) => filter(input(focus, frame, locals), fits);
  },
};

export function compileTypeOperator(expression: Extract<Expression, { kind: 'type' }>, context: Context): Evaluate {
  return typeOperations[expression.operator](context.compile(expression.operand, context), expression.type, context);
}

/** The type that an argument such as `FHIR.Patient` names. */
export function typeSpecifier(argument: Expression | undefined): string | undefined {
  if (argument?.kind !== 'name') return undefined;
  if (!argument.input) return argument.name;
  const qualifier = typeSpecifier(argument.input);
  return qualifier && `${qualifier}.${argument.name}`;
}

function typeFunction(operation: keyof typeof typeOperations): FunctionDefinition {
  return {
    arity: [1, 1],
    returns: operation === 'is' ? 'boolean' : 'type',
    many: operation === 'ofType',
    takes: 'type',
    compile({ name, input, arguments: [argument], context }) {
      const specifier = typeSpecifier(argument);
      if (!specifier) throw fault(context, `${name} takes the name of a type, without quotes.`);
      return typeOperations[operation](input, specifier, context);
    },
  };
}

function typeInfo({ type }: Node, { values }: Context): Node {
  const info = new Node(openType(values.release));
  const { system } = type.facts;
  const namespace = system ? 'System' : type.url.startsWith('http://hl7.org/cda/') ? 'CDA' : 'FHIR';
  const baseType = system || !type.base ? 'System.Any' : `${namespace}.${type.base.name}`;
  for (const [key, text] of Object.entries({ namespace, name: system ? systemName(type) : type.name, baseType })) {
    setChild(info, info.type.openElement(key).index, values.of('string', text));
  }
  return info;
}

export const types: Family = {
  is: typeFunction('is'),
  as: typeFunction('as'),
  ofType: typeFunction('ofType'),
  type: {
    arity: [0, 0],
    returns: 'unknown',
    many: true,
    compile: ofCollection((items, context) => listOf(items).map((item) => typeInfo(item, context))),
  },
};
