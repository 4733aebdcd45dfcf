import type { Element, Type } from './type.js';

/**
 * The items of one element. Either form may stand for any element: a repeating one may hold a lone node, and faulty
 * input may give a single one a list. In untyped JSON the form is the data's own: an array here is an array there.
 */
export type Slot = Node | Node[] | undefined;

/** The one tree that FHIR JSON, FHIR XML, logical models and untyped JSON all become. */
export class Node {
  /** By element index. Absent until the first child is added. */
  children: Slot[] | undefined = undefined;
  parent: Node | undefined = undefined;

  constructor(
    readonly type: Type,
    /** A primitive's text as FHIR writes it, with a decimal's digits as they came. */
    public value: string | undefined = undefined,
  ) {}
}

export const noNodes: readonly Node[] = [];

export function itemsOf(slot: Slot): readonly Node[] {
  if (slot === undefined) return noNodes;
  return slot instanceof Node ? [slot] : slot;
}

export function slotOf(node: Node, element: Element): Slot {
  return node.children?.[element.index];
}

function childrenFor(node: Node): Slot[] {
  return (node.children ??= new Array<Slot>(node.type.elements.length));
}

/** Makes the child the element's only item. */
export function setChild(parent: Node, index: number, child: Node): Node {
  childrenFor(parent)[index] = child;
  child.parent = parent;
  return child;
}

/** Adds the child after the element's other items. */
export function addChild(parent: Node, index: number, child: Node): Node {
  const children = childrenFor(parent);
  const slot = children[index];
  if (slot === undefined) children[index] = child;
  else if (slot instanceof Node) children[index] = [slot, child];
  else slot.push(child);
  child.parent = parent;
  return child;
}

/** Makes the list, which is kept and not copied, the element's items. */
export function setChildren(parent: Node, index: number, items: Node[]): void {
  childrenFor(parent)[index] = items;
  for (const item of items) item.parent = parent;
}

/** The children with this name. `value` finds any `value[x]`, and `valueString` only that choice. */
export function childrenNamed(node: Node, name: string): readonly Node[] {
  if (!node.children) return noNodes;
  const element = node.type.element(name);
  if (element) return itemsOf(node.children[element.index]);
  const member = node.type.choice(name);
  if (!member) return noNodes;
  return itemsOf(node.children[member.element.index]).filter((item) => item.type.name === member.type.name);
}

export function childNamed(node: Node, name: string): Node | undefined {
  return childrenNamed(node, name)[0];
}

/** The text of the first child with this name. */
export function childText(node: Node, name: string): string | undefined {
  return childNamed(node, name)?.value;
}

export function rootOf(node: Node): Node {
  return node.parent ? rootOf(node.parent) : node;
}

/** Visits each child in the order of the definition. */
export function forEachChild(node: Node, visit: (child: Node, element: Element, position: number) => void): void {
  const { children } = node;
  if (!children) return;
  for (const element of node.type.elements) {
    const slot = children[element.index];
    if (slot instanceof Node) visit(slot, element, 0);
    else slot?.forEach((child, position) => visit(child, element, position));
  }
}

export function isUntyped(type: Type): boolean {
  return type.kind === 'open' || type.kind === 'list';
}
