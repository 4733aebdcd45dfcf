import type { SuiteResult } from './suite.js';

export interface Score {
  readonly name: string;
  readonly cases: number;
  readonly passed: number;
  /** Cases that fail and are listed as differences. They never count as passed. */
  readonly listed: number;
  /** Cases that fail without failing the run: the listed ones, and the known misses of a suite with a rate. */
  readonly excused: number;
  readonly requiredRate?: number;
  readonly report?: string;
  /** What fails the run. */
  readonly faults: readonly string[];
}

/**
 * A suite with a rate must reach it, and may miss only the cases that it is known to miss, so that a case which
 * passed cannot stop passing unnoticed. `knownMisses` is absent for a full run, which has other cases.
 */
export function score(
  name: string,
  result: SuiteResult,
  differences: Readonly<Record<string, string>>,
  knownMisses: readonly string[] | undefined,
): Score {
  const { outcomes, requiredRate, report } = result;
  const failed = outcomes.filter(({ failure }) => failure !== undefined);
  const unlisted = failed.filter(({ id, explained }) => !explained && !(id in differences));
  const unexpected = unlisted.filter(
    ({ id }) => requiredRate === undefined || (knownMisses && !knownMisses.includes(id)),
  );
  const passed = outcomes.length - failed.length;
  const faults = [
    ...unexpected.map(({ id, failure }) => `${id}: ${failure}`),
    ...outcomes
      .filter(({ id, failure }) => failure === undefined && id in differences)
      .map(({ id }) => `${id}: passes, but is listed as a difference.`),
    ...(outcomes.length === 0 ? [`${name}: has no cases.`] : []),
    ...(passed < (requiredRate ?? 0) * outcomes.length ? [`${name}: is below its required rate.`] : []),
  ];
  return {
    name,
    cases: outcomes.length,
    passed,
    listed: failed.length - unlisted.length,
    excused: failed.length - unexpected.length,
    requiredRate,
    report,
    faults,
  };
}
