import { elementSteps } from '../../language/element-path.js';
import type { Target } from '../../language/structure-map.js';
import { Node } from '../../model/node.js';
import { ElementWriter } from '../element-writer.js';
import { claimEnd } from '../list-order.js';
import { hasContent } from '../prune.js';
import type { Frame, Run } from '../run.js';
import { findVariable, type Scope } from '../scope.js';
import { compileTargetVariable } from './argument.js';

/** Where a target with an element writes. */
export interface Destination {
  readonly writer: ElementWriter;
  /** The node that holds the element. The steps of a dotted path are made on the way. */
  parent(frame: Frame): Node | undefined;
  /** The item that a list mode makes the target use again, if there is one. */
  readonly reused: ((frame: Frame, parent: Node) => Node | undefined) | undefined;
  /** What follows a write: the list modes, and the form of a list in untyped JSON. */
  settle(frame: Frame, parent: Node, item: Node): void;
}

export function compileDestination(target: Target, path: string, scope: Scope): Destination {
  const { context = '', listModes, listRuleId = '' } = target;
  const steps = elementSteps(path).map((name) => new ElementWriter(name));
  const writer = steps.pop() ?? new ElementWriter(path);
  const start = compileTargetVariable(context, scope);
  const share = listModes.includes('share') ? findVariable(scope, listRuleId, 'share')?.slot : undefined;
  const end = listModes.find((mode) => mode === 'first' || mode === 'last');
  const fromList = compileListTest(context, scope);
  const { loose } = scope.program;
  return {
    writer,
    parent(frame) {
      const node = start(frame);
      if (!node) frame.session.warn(`The variable "${context}" is empty, so nothing was written through it.`);
      if (!node || steps.length === 0) return node;
      return walk(node, steps, loose || node.type.kind === 'open' ? writer : undefined, frame.session);
    },
    reused:
      share !== undefined
        ? (frame) => frame.slots[share]
        : listModes.includes('single')
          ? (_, parent) => writer.last(parent)
          : undefined,
    settle(frame, parent, item) {
      if (share !== undefined) frame.slots[share] = item;
      if (parent.type.kind === 'open' && fromList(frame)) writer.makeList(parent);
      if (end) claimList(parent, item, steps.length);

      /** In a dotted path, the list may be that of an earlier step. */
      function claimList(holder: Node, child: Node, above: number): void {
        const element = (steps[above] ?? writer).element(holder);
        const isList = element?.repeats || holder.type.kind === 'open';
        if (element && isList && end) claimEnd(holder, element, child, end, frame.session);
        else if (above > 0 && holder.parent) claimList(holder.parent, holder, above - 1);
      }
    },
  };
}

/**
 * By the standard, each firing makes a new item at every repeating step. With `final`, the last items are used again
 * until that element is filled, and then the innermost list gets a new item.
 */
function walk(start: Node, steps: readonly ElementWriter[], final: ElementWriter | undefined, run: Run): Node {
  let node = start;
  let list: { holder: Node; step: number } | undefined;
  for (const [step, writer] of steps.entries()) {
    const last = final && writer.last(node);
    if (last && writer.element(node)?.repeats) list = { holder: node, step };
    node =
      last && (node.type.kind === 'open' ? last.type.kind === 'open' : writer.element(node)?.repeats)
        ? last
        : writer.create(node, undefined, run);
  }
  if (!list || !final || final.element(node)?.repeats) return node;
  const filled = final.last(node);
  return filled && hasContent(filled) ? walk(list.holder, steps.slice(list.step), undefined, run) : node;
}

/** Whether the source item is one of a list whose items all go to the same target. */
function compileListTest(context: string, scope: Scope): (frame: Frame) => boolean {
  const loop = scope.item?.loop;
  const boundAt = findVariable(scope, context, 'target')?.slot ?? 0;
  if (!loop || boundAt > loop.slot) return () => false;
  return ({ slots }) => {
    const parent = slots[loop.slot]?.parent;
    const element = parent?.type.element(loop.element);
    const slot = element && parent?.children?.[element.index];
    return element?.repeats === true || (slot !== undefined && !(slot instanceof Node));
  };
}
