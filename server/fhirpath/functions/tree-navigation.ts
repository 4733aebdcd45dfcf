import { forEachChild, type Node } from '../../model/node.js';
import { listOf, type Items } from '../items.js';
import { checkSize } from '../size.js';
import { ofCollection, type Family } from './definition.js';

function addChildren(items: readonly Node[], found: Node[]): Node[] {
  const add = (child: Node): number => found.push(child);
  for (const item of items) {
    forEachChild(item, add);
    checkSize(found, 'items');
  }
  return found;
}

function childrenOf(items: Items): Node[] {
  return addChildren(listOf(items), []);
}

function descendantsOf(items: Items): Node[] {
  const found = childrenOf(items);
  // The loop also meets what it adds, and so goes down level by level.
  return addChildren(found, found);
}

export const treeNavigation: Family = {
  children: { arity: [0, 0], returns: 'unknown', many: true, compile: ofCollection(childrenOf) },
  descendants: { arity: [0, 0], returns: 'unknown', many: true, compile: ofCollection(descendantsOf) },
};
