import type { Target } from '../../language/structure-map.js';
import { failure } from '../../model/issue.js';
import { Node } from '../../model/node.js';
import { copyChildren, copyOf, made, warnOfMisfit, withOrigin } from '../copy.js';
import { assignText } from '../element-writer.js';
import type { Frame, Step } from '../run.js';
import { bind, newSlot, orFailLater, siteOf, type Scope } from '../scope.js';
import { compileTargetVariable, single, type Argument } from './argument.js';
import { compileDestination, type Destination } from './destination.js';
import { compileValue, type Value } from './value.js';

/** Does a target's work, and gives the node that its variable names. */
type Write = Argument;

export function compileTarget(target: Target, outer: Scope): { step: Step; scope: Scope } {
  const { variable: name, element, context, transform } = target;
  const write = orFailLater(() =>
    element === undefined ? compileWithoutElement(target, outer) : compileWrite(target, element, outer),
  );
  if (name === undefined) return { step: atTarget(target, outer, write), scope: outer };
  const slot = newSlot(outer);
  const borrowed = context === undefined && transform === 'evaluate';
  return { step: atTarget(target, outer, write, slot), scope: bind(outer, { name, kind: 'target', slot, borrowed }) };
}

export function atTarget(
  target: Target,
  scope: Scope,
  write: (frame: Frame) => Node | undefined,
  slot = newSlot(scope),
): Step {
  const site = siteOf(scope, target);
  const step: Step = (frame) => {
    frame.site = site;
    frame.slots[slot] = write(frame);
  };
  if (!scope.program.options.traced) return step;
  return (frame) => {
    frame.session.tracer?.target();
    step(frame);
  };
}

function compileWrite(target: Target, path: string, scope: Scope): Write {
  const destination = compileDestination(target, path, scope);
  const write = compileAssignment(compileValue(target, destination.writer, scope), destination);
  const { parent: findParent } = destination;
  return (frame) => {
    const parent = findParent(frame);
    return parent && write(frame, parent);
  };
}

function compileAssignment(
  value: Value,
  { writer, reused, settle }: Destination,
): (frame: Frame, parent: Node) => Node | undefined {
  if (value.kind === 'empty') {
    return (frame, parent) => {
      const item = reused?.(frame, parent) ?? writer.create(parent, value.type(frame, parent), frame.session);
      settle(frame, parent, item);
      return item;
    };
  }
  const taking = value.kind === 'one' ? value.taking : 'text';
  const assign = (frame: Frame, parent: Node, node: Node | undefined): Node | undefined => {
    // A wrong element name is an error even when there is nothing to write.
    if (!node) return void writer.element(parent);
    const item = writer.assign(parent, node, taking, frame.session);
    if (item) settle(frame, parent, item);
    return item;
  };
  if (value.kind === 'one') return (frame, parent) => assign(frame, parent, value.get(frame, parent));
  return (frame, parent) => {
    const nodes = value.get(frame);
    if (nodes.length < 2) return assign(frame, parent, nodes[0]);
    if (parent.type.kind !== 'open' && !writer.element(parent)?.repeats)
      single(nodes, `${parent.type.path}.${writer.name}`);
    return [...nodes].map((node) => assign(frame, parent, node)).at(-1);
  };
}

/** `tgt as t` names a target, `create('Basic') as b` makes a value outside the output, and `tgt = v` fills a target. */
function compileWithoutElement(target: Target, scope: Scope): Write {
  const context = target.context === undefined ? undefined : compileTargetVariable(target.context, scope);
  if (context && target.transform === undefined) return context;
  const value = compileValue(target, undefined, scope);
  const get = (frame: Frame): Node | undefined => {
    const run = frame.session;
    if (value.kind !== 'empty') {
      const node =
        value.kind === 'one' ? value.get(frame, undefined) : single(value.get(frame), 'A target with no element');
      return node && (target.transform === 'evaluate' ? withOrigin(node, run) : copyOf(node, run));
    }
    const type = value.type(frame, undefined);
    if (!type) throw failure('failed', 'create() needs a type here, because it has no target element.');
    return made(new Node(type), run);
  };
  if (!context) return get;
  return (frame) => {
    const [holder, node] = [context(frame), get(frame)];
    if (!holder || !node) return holder;
    if (holder.type.primitive) assignText(holder, node, frame.session);
    else if (!node.type.primitive) copyChildren(node, holder, frame.session);
    else warnOfMisfit(node, holder.type, frame.session);
    return holder;
  };
}
