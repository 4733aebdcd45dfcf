import type { Node } from '../model/node.js';
import type { Element } from '../model/type.js';

/** Whether an item of a logical model holds something that its element's type lacks, and so must name its own. */
export function outgrowsElement({ type, children }: Node, { choice, types }: Element): boolean {
  const declared = types[0];
  if (type === declared || type.kind !== 'logical' || choice || declared?.kind !== 'logical') return false;
  return type.elements.some(({ index, name }) => children?.[index] !== undefined && !declared.element(name));
}
