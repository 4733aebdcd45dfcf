import type { Parameter, Target } from '../../language/structure-map.js';
import { failure, SmelterError } from '../../model/issue.js';
import { childNamed, Node } from '../../model/node.js';
import { didYouMean } from '../../model/suggestion.js';
import type { Type } from '../../model/type.js';
import { warnOfNoText } from '../copy.js';
import type { ElementWriter, Taking } from '../element-writer.js';
import type { Frame, Run } from '../run.js';
import type { Scope } from '../scope.js';
import { transforms } from '../transforms/index.js';
import { argumentCounts, signature, textIn, type Transform, type TransformParameter } from '../transforms/transform.js';
import { at, compileArgument, compileSeveral, describeParameter, type Argument } from './argument.js';
import { compileFocused, parseInMap, type Evaluator } from './expression.js';

/** What a target writes. `parent` is the node that it writes into, if it has one. */
export type Value =
  | { readonly kind: 'empty'; type(frame: Frame, parent: Node | undefined): Type | undefined }
  | { readonly kind: 'one'; readonly taking: Taking; get(frame: Frame, parent: Node | undefined): Node | undefined }
  | { readonly kind: 'several'; readonly get: Evaluator };

export function compileValue(target: Target, writer: ElementWriter | undefined, scope: Scope): Value {
  const { transform: name } = target;
  if (name === undefined) return { kind: 'empty', type: () => undefined };
  const transform = transforms.get(name);
  if (!transform) throw failure('failed', `There is no transform "${name}".${didYouMean(name, transforms.keys())}`);
  const { min, max } = argumentCounts(transform);
  // Other engines pass over further arguments, so only the checker objects to them.
  const parameters = target.parameters.slice(0, max);
  const [first, second] = parameters;
  if (name !== 'dateOp' && parameters.length < min) {
    throw failure('failed', `${signature(name, transform)} cannot take ${parameters.length} arguments.`);
  }
  if (name === 'create') return compileCreate(first, writer, scope);
  if (transform.apply || !first)
    return { kind: 'one', taking: 'new', get: compileApplication(name, transform, parameters, writer, scope) };
  if (name === 'evaluate' && second?.kind === 'expression') {
    const focus = compileArgument(first, scope);
    const evaluate = compileFocused(second.text, scope);
    const get = at(second, scope, (frame) => (focus(frame) ? evaluate(focus(frame), frame) : []));
    return { kind: 'several', get: withValueAsText(second, get, scope) };
  }
  const several = compileSeveral(first, scope);
  return several
    ? { kind: 'several', get: withValueAsText(first, several, scope) }
    : { kind: 'one', taking: 'text', get: compileArgument(first, scope) };
}

/** The `value` of a primitive is written as a string, whether a source or an expression reads it. A choice shows that. */
function withValueAsText(parameter: Parameter, evaluate: Evaluator, { map, program }: Scope): Evaluator {
  if (program.loose || parameter.kind !== 'expression' || !readsValue(parameter.text)) return evaluate;
  const string = map.core('target').get('string');
  return (frame) => evaluate(frame).map((item) => (item.type.facts.system ? new Node(string, item.value) : item));
}

function readsValue(text: string): boolean {
  // A text that does not parse is reported where it runs.
  try {
    const expression = parseInMap(text);
    return expression.kind === 'name' && expression.name === 'value';
  } catch (error) {
    if (error instanceof SmelterError) return false;
    throw error;
  }
}

function compileCreate(parameter: Parameter | undefined, writer: ElementWriter | undefined, scope: Scope): Value {
  const { map } = scope;
  if (parameter?.kind === 'literal') {
    const type = map.type(parameter.value, 'target');
    return { kind: 'empty', type: (frame) => warnIfAbstract(type, frame) };
  }
  if (parameter) {
    const name = compileArgument(parameter, scope);
    return {
      kind: 'empty',
      type(frame) {
        const given = name(frame);
        return warnIfAbstract(map.type((given && textIn(given)) ?? '', 'target'), frame);
      },
    };
  }
  return {
    kind: 'empty',
    type({ session: { item } }, parent) {
      return (parent && writer?.ownType(parent)) ?? (item && map.findDefaultGroup(item.type)?.targetType);
    },
  };
}

function warnIfAbstract(type: Type, { session }: Frame): Type {
  if (type.kind === 'resource' && type.facts.abstract) {
    session.warn(`${type.name} is abstract, so no resource can be of that type. The output is not valid.`);
  }
  return type;
}

interface BoundArgument {
  readonly written: Parameter;
  readonly parameter: TransformParameter;
  readonly get: Argument;
}

const missing = Symbol('missing');

function compileApplication(
  name: string,
  transform: Transform,
  written: readonly Parameter[],
  writer: ElementWriter | undefined,
  scope: Scope,
): (frame: Frame, parent: Node | undefined) => Node | undefined {
  const { parameters, returns } = transform;
  // An optional parameter may come first, as in cp([system,] value).
  const skipped = parameters.at(-1)?.optional ? 0 : parameters.length - written.length;
  const bound = written.flatMap((argument, index): BoundArgument[] => {
    const parameter = parameters[skipped + index] ?? parameters.at(-1);
    return parameter ? [{ written: argument, parameter, get: compileArgument(argument, scope) }] : [];
  });
  const takesTargetType = parameters[written.length]?.kind === 'type';
  const type = scope.map.core('target').get(returns ?? 'string');
  return (frame, parent) => {
    const run = frame.session;
    const values = new Array<unknown>(skipped + bound.length);
    let index = skipped;
    for (const argument of bound) {
      if ((values[index++] = readArgument(name, argument, argument.get(frame), run)) === missing) return undefined;
    }
    if (takesTargetType) values.push(parent && writer?.ownType(parent)?.name);
    const result = transform.apply?.(values, run);
    return typeof result === 'string' ? new Node(type, result) : result;
  };
}

function readArgument(name: string, { written, parameter }: BoundArgument, node: Node | undefined, run: Run): unknown {
  const value = node && parameter.read(node);
  if (node && run.tracer)
    run.tracer.read(parameter.kind === 'node' ? node : (childNamed(node, 'value') ?? node), false);
  if (value !== undefined) return value;
  if (node) warnOfNoText(node, run);
  if (parameter.optional && (node || written.kind === 'expression')) return undefined;
  if (!node) run.warn(`${describeParameter(written)} is empty, so ${name}() wrote nothing.`);
  return missing;
}
