import { Node, noNodes } from '../model/node.js';
import { checkSize } from './size.js';

/** A collection. An empty one and a single item need no array, so the common results allocate nothing. */
export type Items = Node | readonly Node[] | undefined;

export function listOf(items: Items): readonly Node[] {
  if (items === undefined) return noNodes;
  return items instanceof Node ? [items] : items;
}

export function countOf(items: Items): number {
  if (items === undefined) return 0;
  return items instanceof Node ? 1 : items.length;
}

export function firstOf(items: Items): Node | undefined {
  return items === undefined || items instanceof Node ? items : items[0];
}

export function flatMap(items: Items, each: (item: Node, position: number) => Items): Items {
  if (items === undefined) return undefined;
  if (items instanceof Node) return each(items, 0);
  if (items.length === 1) return each(items[0] as Node, 0);
  let found: Node[] | undefined;
  for (let position = 0; position < items.length; position++) {
    const more = each(items[position] as Node, position);
    if (more instanceof Node) (found ??= []).push(more);
    else if (more) for (const item of more) (found ??= []).push(item);
    if (found) checkSize(found, 'items');
  }
  return found;
}

export function filter(items: Items, keep: (item: Node) => boolean): Items {
  if (items instanceof Node) return keep(items) ? items : undefined;
  return items?.filter(keep);
}
