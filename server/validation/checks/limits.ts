import { quoted } from '../../engine/primitive-text.js';
import { compareValues } from '../../fhirpath/values/order.js';
import { stringifyJson } from '../../formats/json-text.js';
import { quote } from '../../language/tokens.js';
import { evaluate } from '../expressions.js';
import { isUnknown, type Plan } from '../plan/plan.js';
import type { Rulebook } from '../plan/rulebook.js';
import { blame, distinctBy, type Check, type CheckCompiler } from '../run.js';
import { statedNode, statedType } from '../stated-value.js';
import { valuePlans } from './values.js';

const bounds = [
  { key: 'minValue', beyond: -1, words: 'at least' },
  { key: 'maxValue', beyond: 1, words: 'at most' },
] as const;

/** `maxLength`, `minValue[x]`, `maxValue[x]` and the `regex` extension. */
export const limits: CheckCompiler = (checklist) => {
  const plans = valuePlans(checklist);
  return [
    ...distinctBy(plans, ({ maxLength }) => maxLength).flatMap(lengthCheck),
    ...distinctBy(plans, ({ regex }) => regex).flatMap(regexCheck),
    ...bounds.flatMap((bound) =>
      distinctBy(plans, (plan) => JSON.stringify(plan[bound.key])).flatMap((plan) =>
        boundCheck(plan, bound, checklist.rules),
      ),
    ),
  ];
};

function lengthCheck(plan: Plan): Check[] {
  const { maxLength } = plan;
  if (maxLength === undefined) return [];
  const check: Check = (node, run) => {
    if (node.value === undefined || node.value.length <= maxLength) return;
    const { length } = [...node.value];
    if (length <= maxLength) return;
    const message = `${plan.path} has ${length} characters, but may have at most ${maxLength}`;
    run.error(node, 'too-long', `${message}${blame(plan, run.rules)}.`);
  };
  return [check];
}

function regexCheck(plan: Plan): Check[] {
  if (plan.regex === undefined) return [];
  // Definitions are written for Java's dialect, which FHIRPath reads.
  const expression = `toString().matchesFull(${quote(plan.regex, "'")})`;
  const check: Check = (node, run) => {
    if (node.value === undefined) return;
    const result = evaluate(expression, node, run);
    if (isUnknown(result)) run.unchecked(node, `the regex of ${plan.path} in ${plan.url}, since ${result.unknown}`);
    else if (result[0]?.value === 'false')
      run.error(node, 'value', `${quoted(node.value)} does not match ${plan.regex}${blame(plan, run.rules)}.`);
  };
  return [check];
}

function boundCheck(plan: Plan, { key, beyond, words }: (typeof bounds)[number], rules: Rulebook): Check[] {
  const stated = plan[key];
  if (!stated) return [];
  const type = statedType(stated, rules);
  const limit = type && statedNode(stated, type, rules);
  const rule = `${plan.path} must be ${words} ${stringifyJson(stated.json)}${blame(plan, rules)}`;
  const check: Check = (node, run) => {
    if (node.type.primitive && node.value === undefined) return;
    const order = limit && compareValues(node, limit);
    if (typeof order !== 'number') run.unchecked(node, `${rule}, and the value cannot be compared with that`);
    else if (Math.sign(order) === beyond) run.error(node, 'value', `${rule}.`);
  };
  return [check];
}
