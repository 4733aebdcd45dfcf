import type { Issue } from '../model/issue.js';
import type { Node } from '../model/node.js';
import type { Frame } from './run.js';
import type { Variable } from './scope.js';

/** The hooks of a traced run. Only a program that was compiled for tracing calls them all. */
export interface Tracer {
  /** A call of a group begins, or a rule fires. `nesting` is 0 for a group, 1 for its own rules, and so on. */
  enter(frame: Frame, variables: readonly Variable[], nesting: number): void;
  /** A target or the expression of a source begins: what is read from here on is the origin of what it gives. */
  target(): void;
  /** A node's value is used, or with `whole` all that it holds. */
  read(node: Node, whole: boolean): void;
  /** A node of the output was made or given a value, perhaps as the copy of another. */
  wrote(frame: Frame, node: Node, from?: Node): void;
  /** The source node that a node of the output was made from. */
  originOf(node: Node): Node | undefined;
  issue(issue: Issue): void;
  /** Quicker than `pathOf` for the many issues of a run that keeps them all. */
  pathOf(node: Node): string;
}
