import type { Node } from '../../model/node.js';
import type { Element, Type } from '../../model/type.js';
import { lastSegment } from '../../model/type-outline.js';
import type { ElementRules } from '../plan/checklist.js';
import { blame, distinctBy, type CheckCompiler, type Run } from '../run.js';

export const gaps: CheckCompiler = (checklist) =>
  checklist.gaps.map((reason) => (node, run) => run.unchecked(node, reason));

/** No reader makes one, but a map may. */
export const abstractResource: CheckCompiler = ({ type }) => {
  if (type.kind !== 'resource' || !type.facts.abstract) return [];
  return [(node, run) => run.error(node, 'structure', `${type.name} is abstract, so no resource can be of that type.`)];
};

/** A profile may allow fewer types than the element has. */
export const allowedTypes: CheckCompiler = ({ plans, type, rules }) => {
  if (type.facts.inline) return [];
  const refusing = plans.filter(
    (plan) => plan.types.length > 0 && !rules.typeRule(plan, type) && (!type.primitive || plan.path.endsWith('[x]')),
  );
  return distinctBy(refusing, ({ types }) => types.map(({ code }) => code).join()).map((plan) => {
    const allowed = plan.types.map(({ code }) => lastSegment(code)).join(', ');
    const message = `${plan.path} cannot be of type ${type.name}. It takes ${allowed}${blame(plan, rules)}.`;
    return (node, run) => run.error(node, 'structure', message);
  });
};

/** The type to check an item as, or nothing if the element cannot hold it. */
export function checkElementType(item: Node, element: Element, run: Run): Type | undefined {
  const { type } = item;
  const { types } = element;
  if (types.includes(type)) return type;
  // Outside a choice, nothing that is written shows a primitive's own type.
  if (type.primitive && !element.choice && types[0]?.primitive) return types[0];
  if (types.some((allowed) => type.isA(allowed.url))) return type;
  const [missing] = element.missingTypes;
  if (missing !== undefined) run.unchecked(item, `the type ${missing} is not loaded`);
  else if (types.length === 0) run.unchecked(item, `the definition of ${element.name} gives no type`);
  else {
    const allowed = types.map(({ name }) => name).join(', ');
    run.error(item, 'structure', `${element.name} cannot be of type ${type.name}. It takes ${allowed}.`);
  }
  return undefined;
}

export function checkCount(parent: Node, items: readonly Node[], rules: ElementRules, run: Run): void {
  const { element, min, max, plans } = rules;
  const bound = items.length < min ? 'min' : items.length > max ? 'max' : undefined;
  if (!bound || (run.wasRead && bound === 'max' && max === 1 && !element.repeats)) return;
  const plan = element.facts[bound] === rules[bound] ? undefined : plans.find((one) => one[bound] === rules[bound]);
  const name = `${parent.type.path}.${element.name}${element.choice ? '[x]' : ''}`;
  reportCount(parent, items, { name, element: element.name, min, max, blame: plan ? blame(plan, run.rules) : '' }, run);
}

interface Counted {
  readonly name: string;
  readonly element: string;
  readonly min: number;
  readonly max: number;
  readonly blame: string;
  readonly hint?: string;
}

/** Too few items are a fault of the parent, and too many a fault of the first that is over. */
export function reportCount(parent: Node, items: readonly Node[], counted: Counted, run: Run): void {
  const { name, element, min, max, hint = '' } = counted;
  const extra = items[max];
  if (extra) {
    const rule = max === 0 ? 'is not allowed' : `has ${items.length} items, but may have at most ${max}`;
    run.error(extra, 'structure', `${name} ${rule}${counted.blame}.`);
    return;
  }
  const rule = min === 1 ? 'is required' : `needs at least ${min} items, but has ${items.length}`;
  const message = `${name} ${rule}${counted.blame}.${hint}`;
  run.report({ severity: 'error', code: 'required', message, node: parent, element });
}
