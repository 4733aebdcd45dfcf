export interface Outcome {
  /** Unique across suites, and stable, since `differences.json` names cases by it. */
  readonly id: string;
  /** Why the case failed; absent if it passed. */
  readonly failure?: string;
  /** Whether the suite itself knows the failure as a listed difference. */
  readonly explained?: boolean;
}

export interface SuiteResult {
  readonly outcomes: readonly Outcome[];
  /**
   * For a suite that is judged by a rate: the share of its cases that must pass. Without one, every case must pass or
   * be listed as a difference.
   */
  readonly requiredRate?: number;
  /** Further figures, printed under the table. */
  readonly report?: string;
}

export interface SuiteOptions {
  /** The corpus folder. */
  readonly corpus: string;
  /** Whether to run everything, where the quick run takes a fixed sample. */
  readonly full: boolean;
}

/** One row of the score table. */
export interface Suite {
  readonly name: string;
  run(options: SuiteOptions): Promise<SuiteResult>;
}
