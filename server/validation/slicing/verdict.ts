import { isUnknown, type Unknown } from '../plan/plan.js';
import type { Fault } from '../run.js';

/** Whether an item belongs to a slice. A fault is a "no" for an item of the right type, and says why. */
export type Verdict = boolean | Unknown | Fault;

export function isNearMiss(verdict: Verdict): verdict is Fault {
  return typeof verdict === 'object' && !isUnknown(verdict);
}

export function some<T>(items: readonly T[], test: (item: T) => Verdict): Verdict {
  let result: Verdict = false;
  for (const item of items) {
    const verdict = test(item);
    if (verdict === true) return true;
    if (result === false || isUnknown(verdict)) result = verdict;
  }
  return result;
}

export function every<T>(items: readonly T[], test: (item: T) => Verdict): Verdict {
  let result: Verdict = true;
  for (const item of items) {
    const verdict = test(item);
    if (isUnknown(verdict)) result = verdict;
    else if (verdict !== true) return verdict;
  }
  return result;
}
