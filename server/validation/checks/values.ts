import { quoted } from '../../engine/primitive-text.js';
import { stringifyJson } from '../../formats/json-text.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../model/json.js';
import { childrenNamed, forEachChild, type Node } from '../../model/node.js';
import type { Checklist } from '../plan/checklist.js';
import type { Plan } from '../plan/plan.js';
import { blame, distinctBy, type CheckCompiler } from '../run.js';
import { statedType } from '../stated-value.js';

/** The plans that speak of a node's value. For a primitive, a profile may say it of the element `value` below. */
export function valuePlans({ plans, type }: Checklist): readonly Plan[] {
  return type.primitive ? plans.flatMap((plan) => [plan, plan.children.get('value') ?? []].flat()) : plans;
}

export const requiredValues: CheckCompiler = (checklist) => {
  const stated = valuePlans(checklist).flatMap((plan) => (plan.value ? [{ plan, ...plan.value }] : []));
  return distinctBy(stated, ({ json, exact }) => stringifyJson([json, exact])).map(({ plan, ...value }) => {
    const { json, exact } = value;
    const wanted = statedType(value, checklist.rules);
    // In a choice, the text "5" does not pass for the number.
    const isOtherKind =
      plan.path.endsWith('[x]') && wanted !== undefined && wanted.primitive !== checklist.type.primitive;
    const verb = !isJsonObject(json) ? 'be' : exact ? 'be exactly' : 'hold at least';
    const message = `${plan.path} must ${verb} ${stringifyJson(json)}${isOtherKind ? ` of type ${wanted.name}` : ''}`;
    return (node, run) => {
      if (!isOtherKind && hasValue(node, json, exact)) return;
      const found = node.value === undefined ? '' : `, but is ${quoted(node.value)}`;
      run.error(node, 'value', `${message}${found}${blame(plan, run.rules)}.`);
    };
  });
};

/** Whether a node is exactly a fixed value, or holds all of a pattern. */
export function hasValue(node: Node, json: JsonValue, exact: boolean): boolean {
  if (isJsonObject(json)) return exact ? hasExactly(node, json) : hasAtLeast(node, json);
  if (node.value === undefined) return false;
  return node.type.primitive === 'decimal' ? Number(node.value) === Number(json) : node.value === String(json);
}

/** The items that a key of a JSON object stands for. `_name` speaks of the same items as `name`. */
function statedItems(json: JsonObject): [name: string, values: JsonValue[]][] {
  return Object.entries(json).map(([key, value = []]) => [key.replace(/^_/, ''), [value].flat()]);
}

function hasAtLeast(node: Node, json: JsonObject): boolean {
  return statedItems(json).every(([name, values]) => {
    const items = childrenNamed(node, name);
    return values.every((value) => value === null || items.some((item) => hasValue(item, value, false)));
  });
}

function hasExactly(node: Node, json: JsonObject): boolean {
  const stated = statedItems(json);
  let hasOthers = false;
  forEachChild(node, (child, element) => {
    hasOthers ||= !stated.some(([name]) => name === element.nameFor(child.type));
  });
  return (
    !hasOthers &&
    stated.every(([name, values]) => {
      const items = childrenNamed(node, name);
      return (
        items.length === values.length &&
        items.every((item, index) => values[index] === null || hasValue(item, values[index] ?? null, true))
      );
    })
  );
}
