import { forEachChild, Node } from './node.js';
import type { Element } from './type.js';

/** The path of a child, such as `Patient.name[0]` or `Observation.valueQuantity`, from that of its parent. */
export function childPath(parentPath: string, child: Node, element: Element, position: number): string {
  const { parent } = child;
  if (parent?.type.kind === 'list') return `${parentPath}[${position}]`;
  const isList = element.repeats || Array.isArray(parent?.children?.[element.index]);
  const name = element.nameFor(child.type);
  const step = /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replace(/[`\\]/g, '\\$&')}\``;
  return `${parentPath}.${step}${isList ? `[${position}]` : ''}`;
}

/** The path of a root: its type's name, or `$` for untyped JSON. */
export function rootPath(root: Node): string {
  return root.type.url ? root.type.name : '$';
}

/** Where a node stands in its tree. It searches each ancestor's children, so use `pathFinder` for many nodes. */
export function pathOf(node: Node): string {
  const { parent } = node;
  if (!parent) return rootPath(node);
  for (const element of parent.type.elements) {
    const slot = parent.children?.[element.index];
    const position = slot instanceof Node ? (slot === node ? 0 : -1) : (slot?.indexOf(node) ?? -1);
    if (position >= 0) return childPath(pathOf(parent), node, element, position);
  }
  return pathOf(parent);
}

/** Like `pathOf`, for many nodes of trees that no longer change: each parent's children are listed once. */
export function pathFinder(): (node: Node) => string {
  const paths = new Map<Node, string>();
  const find = (node: Node): string => {
    const { parent } = node;
    if (!parent) return rootPath(node);
    const known = paths.get(node);
    if (known !== undefined) return known;
    const parentPath = find(parent);
    forEachChild(parent, (child, element, position) =>
      paths.set(child, childPath(parentPath, child, element, position)),
    );
    return paths.get(node) ?? parentPath;
  };
  return find;
}
