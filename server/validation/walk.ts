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

/** Each reason why something was not checked, with the nodes that it concerns. */
type Gaps = Map<string, Set<Node>>;

interface Trial {
  readonly errors: readonly Fault[];
  readonly gaps?: Gaps;
}

/** What the trials of a run share with it. */
interface Shared {
  readonly session: Session;
  readonly wasRead: boolean;
  readonly trials: Map<Node, Map<Plan | undefined, Trial>>;
}

export class Walk implements Run {
  readonly faults: Fault[] = [];
  readonly gaps: Gaps = new Map();
  readonly session: Session;
  readonly isTrial: boolean;
  readonly wasRead: boolean;
  private readonly said = new Map<Node, Set<string>>();

  constructor(
    readonly rules: Rulebook,
    private readonly shared: Shared,
    private readonly depth = 0,
  ) {
    this.session = shared.session;
    this.wasRead = shared.wasRead;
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
    this.gaps.set(reason, (this.gaps.get(reason) ?? new Set<Node>()).add(node));
  }

  trial(node: Node, plan: Plan): readonly Fault[] | Unknown {
    if (this.depth >= deepestTrial) return { unknown: `profiles refer to each other more than ${deepestTrial} deep` };
    const { errors, gaps = [] } = this.attempt(node, plan);
    const plain = new Walk(this.rules, this.shared);
    if (errors.length > 0) for (const fault of this.attempt(node, undefined).errors) plain.report(fault);
    const faults = errors.filter((fault) => !plain.said.get(fault.node)?.has(fault.message));
    // A node fits only as far as it could be checked.
    if (faults.length === 0) for (const [reason, nodes] of gaps) nodes.forEach((one) => this.unchecked(one, reason));
    return faults;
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

  private attempt(node: Node, plan: Plan | undefined): Trial {
    const { trials } = this.shared;
    const byPlan = trials.get(node) ?? new Map<Plan | undefined, Trial>();
    const known = byPlan.get(plan);
    if (known) return known;
    // References may lead back here. Until it is known, the node is taken to fit.
    trials.set(node, byPlan.set(plan, { errors: [] }));
    const walk = new Walk(this.rules, this.shared, this.depth + 1);
    walk.visit(node, checklistOf(this.rules, node.type, plan ? [plan] : []));
    const trial = { errors: walk.faults.filter(({ severity }) => severity === 'error'), gaps: walk.gaps };
    byPlan.set(plan, trial);
    return trial;
  }
}

export function startWalk(root: Node, rules: Rulebook, wasRead = false): Walk {
  const ignore = (): void => undefined;
  return new Walk(rules, {
    session: { root, memo: new Map(), warn: ignore, trace: ignore },
    wasRead,
    trials: new Map(),
  });
}
