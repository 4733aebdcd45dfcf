import type { syntaxTree } from '@codemirror/language';
import type { Span } from '../../model/issue.js';

export type SyntaxNode = ReturnType<typeof syntaxTree>['topNode'];

export function spanOf({ from, to }: SyntaxNode): Span {
  return { start: from, end: to };
}

export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}
