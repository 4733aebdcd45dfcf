import type { Catalog } from '../catalog/catalog.js';
import type { Content } from '../formats/content.js';
import { decode } from '../formats/decode.js';
import { readTree } from '../formats/read.js';
import type { Issue, Span } from '../model/issue.js';
import { locator } from '../model/location.js';
import type { Node } from '../model/node.js';
import type { Type } from '../model/type.js';

/** For a missing element, the node is the one that lacks it. */
export type Finding = Issue & { readonly node?: Node };

export interface Instance {
  readonly root: Node;
  /** What was wrong with the text, and does not show in the tree. */
  readonly issues: readonly Issue[];
  /** Gives findings in the tree their place in the text. */
  locate(findings: readonly Finding[]): Issue[];
}

/** Reads strictly: whatever a transform would skip or put right is an error. */
export function readInstance(content: Content, catalog: Catalog, type: Type | undefined): Instance {
  const issues: Issue[] = [];
  const nodes: Node[] = [];
  const spans: Span[] = [];
  const { root } = readTree(content, {
    types: catalog.types,
    type,
    onIssue: (issue) => issues.push({ ...issue, severity: 'error' }),
    onNode(node, span) {
      nodes.push(node);
      spans.push(span);
    },
  });
  const locate = (findings: readonly Finding[]): Issue[] => {
    if (findings.length === 0) return [];
    const locationOf = locator(decode(content).text, content.name);
    const wanted = new Map<Node | undefined, Span | undefined>(findings.map(({ node }) => [node, undefined]));
    nodes.forEach((node, index) => wanted.has(node) && wanted.set(node, spans[index]));
    return findings.map(({ node, ...issue }) => {
      const span = wanted.get(node);
      return span ? { ...issue, location: locationOf(span) } : issue;
    });
  };
  return { root, issues, locate };
}
