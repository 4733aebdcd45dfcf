import type { Session } from '../fhirpath/scope.js';
import type { Issue } from '../model/issue.js';
import type { Node } from '../model/node.js';
import { coreUrl } from '../model/type-outline.js';
import type { Checklist } from './plan/checklist.js';
import type { Plan, Unknown } from './plan/plan.js';
import type { Rulebook } from './plan/rulebook.js';

/** An issue at a node. For a missing element, that is the node that lacks it. */
export interface Fault extends Pick<Issue, 'severity' | 'code' | 'message'> {
  readonly node: Node;
  /** The name of the element concerned, where the fault is in the number of its items. */
  readonly element?: string;
}

/** One pass over a tree, as the checks see it. */
export interface Run {
  readonly rules: Rulebook;
  readonly session: Session;
  /** A trial only asks whether one node fits one plan, and its faults are not the run's. */
  readonly isTrial: boolean;
  /** Whether the tree was read strictly from a text, so that its faults of form are reported already. */
  readonly wasRead: boolean;
  report(fault: Fault): void;
  error(node: Node, code: string, message: string): void;
  /** The reason is a clause: `the value set X is not loaded`. */
  unchecked(node: Node, reason: string): void;
  /** The errors that a plan finds in a node, beyond those that the node's type finds alone. */
  trial(node: Node, plan: Plan): readonly Fault[] | Unknown;
}

export type Check = (node: Node, run: Run) => void;

/** Works out once what a checklist asks in one respect, and returns what is left to do for each node. */
export type CheckCompiler = (checklist: Checklist) => Check[];

/** ` (profile X)`, or nothing for a rule of a core type. */
export function blame({ url }: Plan, rules: Rulebook): string {
  return url.startsWith(coreUrl) && rules.catalog.types.core.find(url) ? '' : ` (${url})`;
}

/** The first of the items that have the same key. */
export function distinctBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[] {
  const keys = items.map(keyOf);
  return items.filter((_, index) => keys.indexOf(keys[index]) === index);
}
