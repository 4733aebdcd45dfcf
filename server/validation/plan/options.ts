import type { Type } from '../../model/type.js';
import type { Checklist, ElementRules } from './checklist.js';
import type { Plan } from './plan.js';
import type { Rulebook } from './rulebook.js';

/** The slices of an element that must have an item. */
export function requiredSlices({ sliced }: ElementRules): Plan[] {
  return sliced.flatMap(({ slices }) => slices.filter(({ min }) => min > 0));
}

/** A checklist for each type that an element's plans leave, or that one of its slices does. */
export function typeOptions(elementRules: ElementRules, rules: Rulebook, slice?: Plan): Checklist[] {
  const { element, plans, sliced } = elementRules;
  const always = slice ? [slice] : element.choice ? requiredSlices(elementRules) : [];
  const limiting = [...plans, ...always].filter(({ types }) => types.length > 0);
  const allows = (type: Type): boolean => limiting.every((plan) => rules.typeRule(plan, type));
  const [declared, second] = element.types;
  let types = second ? element.types.filter(allows) : element.types;
  if (declared?.kind === 'resource') {
    const named = limiting.flatMap((plan) => plan.types.flatMap(({ code }) => rules.type(code) ?? []));
    types = [...new Set([declared, ...named])].filter(allows);
  }
  const typeSlices = element.choice ? sliced.flatMap(({ slices }) => slices) : [];
  return types.flatMap((type) => {
    const applying = [...always, ...typeSlices.filter((one) => rules.typeRule(one, type))];
    if (applying.some(({ max }) => max === 0)) return [];
    return elementRules.checklist(type, applying);
  });
}
