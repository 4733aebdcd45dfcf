import { addChild, itemsOf, Node, setChildren, slotOf } from '../model/node.js';
import { valuePlans } from './checks/values.js';
import type { Checklist, ElementRules } from './plan/checklist.js';
import { requiredSlices, typeOptions } from './plan/options.js';
import { assignSlices } from './slicing/assign.js';
import { statedNode, statedType } from './stated-value.js';
import { startWalk, type Walk } from './walk.js';

/**
 * Adds the required elements that are absent and whose whole content the definitions state. What is there is never
 * changed, and nothing optional is added: either would put words in the author's mouth.
 */
export function fillFixedValues(root: Node, checklist: Checklist): void {
  fill(root, checklist, startWalk(root, checklist.rules), []);
}

/** `making` holds the checklists of the new nodes above, since a required element may require itself. */
function fill(node: Node, given: Checklist, walk: Walk, making: readonly Checklist[]): void {
  const checklist = walk.complete(node, given);
  for (const { value } of valuePlans(checklist)) {
    if (value && (!node.type.primitive || making.length > 0)) merge(node, statedNode(value, node.type, walk.rules));
  }
  for (const rules of checklist.elements) {
    const items = itemsOf(slotOf(node, rules.element));
    if (items.length === 0) {
      addRequired(node, rules, walk, making);
      continue;
    }
    const slices = assignSlices(node, items, rules.sliced, walk);
    for (const item of items) fill(item, rules.checklist(item.type, slices.get(item)), walk, making);
  }
}

function merge(node: Node, stated: Node): void {
  node.value ??= stated.value;
  stated.children?.forEach((slot, index) => {
    if (slot && !node.children?.[index]) setChildren(node, index, [...itemsOf(slot)]);
  });
}

function addRequired(parent: Node, rules: ElementRules, walk: Walk, making: readonly Checklist[]): void {
  const slices = rules.element.choice ? [] : requiredSlices(rules);
  const isRequired = rules.min > 0 || requiredSlices(rules).length > 0;
  for (const slice of slices.length > 0 ? slices : isRequired ? [undefined] : []) {
    const checklist = soleOption(typeOptions(rules, walk.rules, slice));
    if (!checklist || making.includes(checklist) || checklist.type.kind === 'resource') continue;
    const item = new Node(checklist.type);
    item.parent = parent;
    fill(item, checklist, walk, [...making, checklist]);
    if (isWhole(item, checklist)) addChild(parent, rules.element.index, item);
  }
}

/** Of a choice, the type that its fixed value has. */
function soleOption(options: readonly Checklist[]): Checklist | undefined {
  if (options.length === 1) return options[0];
  return options.find(({ plans, type, rules }) =>
    plans.some(({ value }) => value && statedType(value, rules) === type),
  );
}

function isWhole(item: Node, checklist: Checklist): boolean {
  if (item.value === undefined && !item.children) return false;
  const walk = startWalk(item, checklist.rules);
  walk.visit(item, checklist);
  return !walk.faults.some(({ severity }) => severity === 'error');
}
