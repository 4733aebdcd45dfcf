import type { SearchParameter } from './parameter.js';
import type { SearchValue } from './values.js';

export interface SortRule {
  readonly parameter: SearchParameter;
  readonly descending: boolean;
}

/** What a resource is sorted by under one rule. Those without a value come last. */
export type SortKey = string | number | null;

export function sortField({ parameter: { type }, descending }: SortRule): 'text' | 'low' | 'high' {
  if (type !== 'date' && type !== 'quantity') return 'text';
  return descending ? 'high' : 'low';
}

/** Of several values, the one that sorts first. */
export function sortKey(rule: SortRule, values: readonly SearchValue[]): SortKey {
  const keys = values.map((value) => value[sortField(rule)] ?? null);
  return keys.reduce((best, key) => (compareKey(rule, key, best) < 0 ? key : best), null);
}

export function compareKeys(rules: readonly SortRule[], left: readonly SortKey[], right: readonly SortKey[]): number {
  for (const [at, rule] of rules.entries()) {
    const order = compareKey(rule, left[at] ?? null, right[at] ?? null);
    if (order) return order;
  }
  return 0;
}

function compareKey({ descending }: SortRule, left: SortKey, right: SortKey): number {
  if (left === null || right === null) return Number(left === null) - Number(right === null);
  return (Number(left > right) - Number(left < right)) * (descending ? -1 : 1);
}
