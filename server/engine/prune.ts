import { isUntyped, itemsOf, Node } from '../model/node.js';

export function hasContent(node: Node): boolean {
  return Boolean(node.value) || (node.children?.some((slot) => itemsOf(slot).some(hasContent)) ?? false);
}

/**
 * Removes every element with no value and no child that has one, and tells whether anything is left. Maps make many
 * empty wrappers and rely on this. In untyped JSON, an empty text and a copied empty object or list are data.
 */
export function prune(node: Node): boolean {
  const { children } = node;
  if (node.value === '' && !(node.parent && isUntyped(node.parent.type))) node.value = undefined;
  let kept = node.value !== undefined;
  if (!children) return kept;
  for (let index = 0; index < children.length; index++) {
    const slot = children[index];
    if (slot === undefined) continue;
    if (slot instanceof Node ? prune(slot) : pruneList(slot)) kept = true;
    else children[index] = undefined;
  }
  if (!kept && children.length === 0 && isUntyped(node.type)) return true;
  if (!kept) node.children = undefined;
  return kept;
}

function pruneList(items: Node[]): boolean {
  if (items.length === 0) return true;
  let length = 0;
  for (const item of items) if (prune(item)) items[length++] = item;
  if (length < items.length) items.length = length;
  return length > 0;
}
