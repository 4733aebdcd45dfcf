import { childText, isUntyped, Node } from '../model/node.js';
import type { Type } from '../model/type.js';
import { compileValue, fault, single, type Context, type Evaluate } from './context.js';
import type { Expression } from '../language/fhirpath/expression.js';
import { filter, flatMap, listOf, type Items } from './items.js';
import type { Frame } from './scope.js';
import { findVariable } from './variables.js';

type Step = (input: Items, frame: Frame) => Items;

const itemsOfList = (list: Node): Items => list.children?.[0];

/** The children with one name. It remembers the element's index for the last type, which is nearly always the next. */
export function childStep(name: string, { values, scope: { onRead } }: Context): Step {
  let knownType: Type | undefined;
  let knownIndex = 0;
  /** A variable's name is first looked for among the children of the focus, which nearly always lacks it. */
  let typeWithout: Type | undefined;

  function childrenOf(node: Node, frame: Frame): Items {
    const { type } = node;
    if (type === knownType) return node.children?.[knownIndex];
    if (type === typeWithout) return undefined;
    const element = type.element(name);
    if (element) {
      knownType = type;
      knownIndex = element.index;
      return node.children?.[knownIndex];
    }
    if (type.primitive && name === 'value') {
      if (node.value === undefined) return undefined;
      onRead?.(frame, node);
      return values.of(type.primitive, node.value);
    }
    if (type.kind === 'list') return step(itemsOfList(node), frame);
    if (type.kind === 'open') return undefined;
    const member = type.choice(name);
    if (!member) typeWithout = type;
    return member && filter(node.children?.[member.element.index], (item) => item.type.name === member.type.name);
  }

  const ofEach: Step = (input, frame) => flatMap(input, (node) => childrenOf(node, frame));
  const step: Step = (input, frame) => {
    if (input instanceof Node) return childrenOf(input, frame);
    return input && ofEach(input, frame);
  };
  return step;
}

/** A name at the start of a path: the focus's type, else a child of the focus, else in a map a variable. */
export function compileFirstName(name: string, context: Context): Evaluate {
  const variable = context.scope.inMap ? findVariable(name, context) : undefined;
  if (context.namesAreVariables) return variable ?? (() => undefined);
  const children = childStep(name, context);
  const ofFocus: Step = /^[A-Z]/.test(name)
    ? (focus, frame) => flatMap(focus, (node) => (goesBy(node, name) ? node : children(node, frame)))
    : children;
  if (!variable) return ofFocus;
  return (focus, frame, locals) => {
    const found = ofFocus(focus, frame);
    return found instanceof Node || found?.length ? found : variable(focus, frame, locals);
  };
}

function goesBy(node: Node, name: string): boolean {
  return isUntyped(node.type) ? childText(node, 'resourceType') === name : node.type.isA(name);
}

export function compileIndexer(input: Evaluate, index: Expression, context: Context): Evaluate {
  const position = compileValue(index, context);
  return (focus, frame, locals) => {
    const items = input(focus, frame, locals);
    const at = single(position(focus, frame, locals), 'An index', context, frame);
    if (at?.value === undefined) return undefined;
    if (at.type.primitive !== 'integer') throw fault(context, `An index must be an integer, but is a ${at.type.path}.`);
    const isArray = items instanceof Node && items.type.kind === 'list';
    return listOf(isArray ? itemsOfList(items) : items)[Number(at.value)];
  };
}
