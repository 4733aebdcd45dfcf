// The readings that conflict with the standard, and so apply in loose runs only.
import type { Rule, Source, Target } from '../../language/structure-map.js';
import { failure, SmelterError } from '../../model/issue.js';
import { isUntyped, type Node } from '../../model/node.js';
import type { Scope } from '../scope.js';
import { parseInMap } from './expression.js';

/** The condition inside a condition that is one string literal, which by the standard would always be true. */
export function unquotedCondition(condition: string): string {
  const whole = parseInMap(condition);
  if (whole.kind !== 'literal' || whole.type !== 'string') return condition;
  try {
    if (!meansAbsent(whole.value)) parseInMap(whole.value);
    return whole.value;
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    const [issue] = error.issues;
    throw failure(
      'failed',
      `The quoted condition does not parse at its character ${issue?.location?.column}: ${issue?.message}`,
    );
  }
}

/** `not exists()` is not FHIRPath. It fires the rule once if the element is absent. */
export function meansAbsent(condition: string): boolean {
  return /^[\s(]*not\s+exists\(\)[\s)]*$/.test(condition);
}

/** Whether a target has nothing to do, unless it is read as a copy of the source item. */
export function isBareTarget(rule: Rule, target: Target): boolean {
  const hasThen = rule.dependents.length > 0 || rule.rules.length > 0;
  return !hasThen && target.element !== undefined && target.transform === undefined && target.variable === undefined;
}

export function isUntypedItem({ type, parent }: Node): boolean {
  return isUntyped(type) || (parent ? isUntyped(parent.type) : type.facts.system === true);
}

/** In Fhircraft's dialect, the name of a rule that only copies is the value for an absent source. */
export function nameAsDefault(source: Source, { program, rule }: Scope): string | undefined {
  if (!program.loose || program.options.dialect !== 'fhircraft' || !rule || rule.autoNamed) return undefined;
  const copies = (target: Target): boolean =>
    isBareTarget(rule, target) || (target.transform === 'create' && target.variable === source.variable);
  const isPlain = source.element !== undefined && source.condition === undefined && rule.sources.length === 1;
  return isPlain && rule.targets.length > 0 && rule.targets.every(copies) ? rule.name : undefined;
}
