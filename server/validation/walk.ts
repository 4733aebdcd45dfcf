import type { Session } from '../fhirpath/scope.js';
import { itemsOf, type Node } from '../model/node.js';
import { checkCount, checkElementType } from './checks/elements.js';
import { withExtension } from './checks/extensions.js';
import { checkCompilers } from './checks/index.js';
import { withClaimedProfiles, withTypeProfiles } from './checks/profiles.js';
import { checklistOf, type Checklist, type ElementRules } from './plan/checklist.js';
import type { Plan, Unknown } from './plan/plan.js';
import type { Rulebook } from './plan/rulebook.js';
import type { Check, Fault, Run } from './run.js';
import { assignSlices } from './slicing/assign.js';

/** Trials nest when slices are told apart by the profiles of their targets, which a long chain would overflow. */
const deepestTrial = 24;

const compiledChecks = new WeakMap<Checklist, readonly Check[]>();

/** What the trials of a run share with it. */
interface Shared {
  readonly session: Session;
  readonly trials: Map<Node, Map<Plan | undefined, readonly Fault[]>>;
}

export class Walk implements Run {
  readonly faults: Fault[] = [];
  /** Each reason why something was not checked, with the first node that it concerns and how many it does. */
  readonly gaps = new Map<string, { readonly node: Node; last: Node; count: number }>();
  readonly session: Session;
  readonly isTrial: boolean;
  private readonly said = new Map<Node, Set<string>>();

  constructor(
    readonly rules: Rulebook,
    private readonly shared: Shared,
    private readonly depth = 0,
  ) {
    this.session = shared.session;
    this.isTrial = depth > 0;
  }

  report(fault: Fault): void {
    const said = this.said.get(fault.node) ?? new Set();
    if (said.has(fault.message)) return;
    this.said.set(fault.node, said.add(fault.message));
    this.faults.push(fault);
  }

  error(node: Node, code: string, message: string): void {
    this.report({ severity: 'error', code, message, node });
  }

  unchecked(node: Node, reason: string): void {
    const gap = this.gaps.get(reason);
    if (!gap) this.gaps.set(reason, { node, last: node, count: 1 });
    else if (gap.last !== node) Object.assign(gap, { last: node, count: gap.count + 1 });
  }

  trial(node: Node, plan: Plan): readonly Fault[] | Unknown {
    if (this.depth >= deepestTrial) return { unknown: `profiles refer to each other more than ${deepestTrial} deep` };
    const faults = this.errorsOf(node, plan);
    if (faults.length === 0) return faults;
    const plain = new Walk(this.rules, this.shared);
    for (const fault of this.errorsOf(node, undefined)) plain.report(fault);
    return faults.filter((fault) => !plain.said.get(fault.node)?.has(fault.message));
  }

  /** Adds the plans that depend on what a node holds. */
  complete(node: Node, given: Checklist): Checklist {
    const checklist = withTypeProfiles(node, given, this);
    if (node.type.kind === 'resource') return this.isTrial ? checklist : withClaimedProfiles(node, checklist, this);
    return node.type.name === 'Extension' ? withExtension(node, checklist, this) : checklist;
  }

  visit(node: Node, given: Checklist): void {
    const checklist = this.complete(node, given);
    let checks = compiledChecks.get(checklist);
    if (!checks) compiledChecks.set(checklist, (checks = checkCompilers.flatMap((compile) => compile(checklist))));
    for (const check of checks) check(node, this);

    const { children } = node;
    for (const rules of checklist.elements) {
      const slot = children?.[rules.element.index];
      if (slot !== undefined || rules.min > 0 || rules.sliced.length > 0) this.visitItems(node, itemsOf(slot), rules);
    }
  }

  private visitItems(parent: Node, items: readonly Node[], rules: ElementRules): void {
    checkCount(parent, items, rules, this);
    const slices = rules.sliced.length > 0 ? assignSlices(parent, items, rules.sliced, this) : undefined;
    for (const item of items) {
      const type = checkElementType(item, rules.element, this);
      if (type) this.visit(item, rules.checklist(type, slices?.get(item)));
    }
  }

  private errorsOf(node: Node, plan: Plan | undefined): readonly Fault[] {
    const { trials } = this.shared;
    const byPlan = trials.get(node) ?? new Map<Plan | undefined, readonly Fault[]>();
    const known = byPlan.get(plan);
    if (known) return known;
    // References may lead back here. Until it is known, the node is taken to fit.
    trials.set(node, byPlan.set(plan, []));
    const walk = new Walk(this.rules, this.shared, this.depth + 1);
    walk.visit(node, checklistOf(this.rules, node.type, plan ? [plan] : []));
    const errors = walk.faults.filter(({ severity }) => severity === 'error');
    byPlan.set(plan, errors);
    return errors;
  }
}

export function startWalk(root: Node, rules: Rulebook): Walk {
  const ignore = (): void => undefined;
  return new Walk(rules, { session: { root, memo: new Map(), warn: ignore, trace: ignore }, trials: new Map() });
}
