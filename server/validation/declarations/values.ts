import { terminologyOf } from '../../catalog/terminology.js';
import { isJsonObject } from '../../model/json.js';
import { valuePlans } from '../checks/values.js';
import { furtherCodes } from '../errata.js';
import type { Checklist } from '../plan/checklist.js';
import { literalType } from './syntax.js';

/** A longer union helps no reader, and slows the compiler. */
const mostCodes = 400;

export const decimalName = 'Decimal';

export function primitiveType(checklist: Checklist): string {
  const { primitive } = checklist.type;
  if (primitive === 'decimal') return decimalName;
  const fixed = valuePlans(checklist).findLast(({ value }) => value)?.value;
  if (fixed) return literalType(fixed.json);
  if (primitive === 'boolean') return 'boolean';
  if (primitive === 'integer') return 'number';
  return boundCodes(checklist)?.map(literalType).join(' | ') || 'string';
}

function boundCodes({ plans, rules }: Checklist): string[] | undefined {
  const terminology = terminologyOf(rules.catalog);
  const lists = plans.flatMap(({ requiredValueSet, path }) => {
    const codes = requiredValueSet === undefined ? undefined : terminology.codes(requiredValueSet);
    return codes ? [new Set([...codes.map(({ code }) => code), ...(furtherCodes.get(path) ?? [])])] : [];
  });
  const codes = [...(lists[0] ?? [])].filter((code) => lists.every((list) => list.has(code)));
  return codes.length > 0 && codes.length <= mostCodes ? codes : undefined;
}

/** A complex type under its fixed value or pattern. That a list must hold some item is more than a type can say. */
export function narrowedType(name: string, { plans }: Checklist): string {
  const stated = plans.findLast(({ value }) => value)?.value;
  if (!stated || !isJsonObject(stated.json)) return name;
  if (stated.exact) return literalType(stated.json);
  const scalars = Object.entries(stated.json).filter(([, value]) => typeof value !== 'object');
  return scalars.length > 0 ? `${name} & ${literalType(Object.fromEntries(scalars))}` : name;
}
