import { forEachChild, type Node } from '../../model/node.js';
import { listOf, type Items } from '../items.js';
import { ofCollection, type Family } from './definition.js';

function childrenOf(items: Items): Node[] {
  const found: Node[] = [];
  const add = (child: Node): number => found.push(child);
  for (const item of listOf(items)) forEachChild(item, add);
  return found;
}

function descendantsOf(items: Items): Node[] {
  const found = childrenOf(items);
  const add = (child: Node): number => found.push(child);
  // The loop also meets what it adds, and so goes down level by level.
  for (const item of found) forEachChild(item, add);
  return found;
}

export const treeNavigation: Family = {
  children: { arity: [0, 0], returns: 'unknown', many: true, compile: ofCollection(childrenOf) },
  descendants: { arity: [0, 0], returns: 'unknown', many: true, compile: ofCollection(descendantsOf) },
};
