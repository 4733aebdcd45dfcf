import type { Catalog } from '../../catalog/catalog.js';
import { failure } from '../../model/issue.js';
import type { Element, Type } from '../../model/type.js';
import { isUnknown, type Plan } from './plan.js';
import { perRulebook, rulebookOf, type Rulebook } from './rulebook.js';

/** All that the plans of a node ask of one of its elements. */
export class ElementRules {
  readonly min: number;
  readonly max: number;
  /** The plans that divide the items into slices. */
  readonly sliced: readonly Plan[];
  private readonly byType = new Map<Type, Checklist>();

  constructor(
    private readonly rules: Rulebook,
    readonly element: Element,
    readonly plans: readonly Plan[],
  ) {
    this.min = Math.max(element.facts.min, ...plans.map(({ min }) => min));
    this.max = Math.min(element.facts.max, ...plans.map(({ max }) => max));
    this.sliced = plans.filter(({ slices, slicing }) => slices.length > 0 || slicing?.rules === 'closed');
  }

  /** What applies to an item of this type that is in these slices. */
  checklist(type: Type, slices: readonly Plan[] = []): Checklist {
    let checklist = this.byType.get(type);
    if (!checklist) this.byType.set(type, (checklist = checklistOf(this.rules, type, this.plans)));
    for (const slice of slices) checklist = checklist.with(slice);
    return checklist;
  }
}

/**
 * Every plan that applies to a node: those of its element, slices, profiles and type. Nodes in like places share one
 * checklist, so merging the plans is paid for once and not for each node.
 */
export class Checklist {
  private elementRules: readonly ElementRules[] | undefined = undefined;
  private readonly extended = new Map<Plan, Checklist>();

  constructor(
    readonly rules: Rulebook,
    readonly type: Type,
    /** The type's own come first, so that a rule which a profile only repeats is not blamed on the profile. */
    readonly plans: readonly Plan[],
    /** Why plans that should be here are not. */
    readonly gaps: readonly string[],
  ) {}

  /** By element index. */
  get elements(): readonly ElementRules[] {
    return (this.elementRules ??= this.mergeElements());
  }

  with(plan: Plan): Checklist {
    let checklist = this.extended.get(plan);
    if (!checklist) this.extended.set(plan, (checklist = checklistOf(this.rules, this.type, [...this.plans, plan])));
    return checklist;
  }

  private mergeElements(): ElementRules[] {
    const { type, rules } = this;
    const plans = type.elements.map((): Plan[] => []);
    for (const [name, child] of this.plans.flatMap(({ children }) => [...children])) {
      const element = type.element(name) ?? type.choice(name)?.element;
      if (element) plans[element.index]?.push(child);
    }
    return type.elements.map((element) => new ElementRules(rules, element, plans[element.index] ?? []));
  }
}

/** The checklist for instances of a profile, type or logical model. Fails if that is not at hand. */
export function profileChecklist(url: string, catalog: Catalog): Checklist {
  const type = catalog.types.find(url);
  const rules = rulebookOf(catalog, type?.release ?? catalog.release);
  const profile = rules.profile(url);
  if (!isUnknown(profile) && type) return checklistOf(rules, type, [profile.root]);
  const reason = isUnknown(profile) ? profile.unknown : `the type that ${url} constrains is not loaded`;
  throw failure('not-found', `There is no model, since ${reason}. Load the definition or its package.`);
}

const checklistsOf = perRulebook(() => new Map<Type, Checklist[]>());

export function checklistOf(rules: Rulebook, type: Type, given: readonly Plan[] = []): Checklist {
  const plans = new Set<Plan>();
  const gaps = new Set<string>();
  const addProfile = (canonical: string, what?: string): void => {
    const profile = rules.profile(canonical, what);
    if (isUnknown(profile)) gaps.add(profile.unknown);
    else add(profile.root);
  };
  const add = (plan: Plan): void => {
    if (plans.has(plan)) return;
    plans.add(plan);
    const referent = rules.referent(plan);
    if (isUnknown(referent)) gaps.add(referent.unknown);
    else if (referent) add(referent);
    const [profile, alternative] = rules.typeRule(plan, type)?.profiles ?? [];
    if (profile && !alternative) addProfile(profile, type.name === 'Extension' ? 'extension' : 'profile');
  };
  // The rules of the primitive types are built in, and Base, which only R5 defines, has none.
  if (!type.primitive && type.name !== 'Base') addProfile(type.url, 'definition');
  given.forEach(add);

  const known = checklistsOf(rules);
  const siblings = known.get(type) ?? [];
  const same = siblings.find((one) => one.plans.length === plans.size && one.plans.every((plan) => plans.has(plan)));
  if (same) return same;
  const checklist = new Checklist(rules, type, [...plans], [...gaps]);
  siblings.push(checklist);
  known.set(type, siblings);
  return checklist;
}
