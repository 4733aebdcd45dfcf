import type { EngineLimits } from '../engine/run.js';
import { defaultMaxDepth } from '../formats/depth.js';
import type { Issue } from '../model/issue.js';

export interface RunLimits extends EngineLimits {
  /** How deep the input may nest. */
  readonly maxDepth: number;
  readonly maxOutputBytes: number;
}

export const defaultRunLimits: RunLimits = {
  maxDepth: defaultMaxDepth,
  maxRecursion: 1000,
  maxOutputItems: 20_000_000,
  maxOutputBytes: 500 * 1024 * 1024,
  maxRunTime: Infinity,
};

/** Plain data, so that it can be sent to a worker thread or stored with a job. */
export interface TransformOptions {
  /** By default, that of the first source. */
  readonly format?: 'json' | 'xml';
  readonly pretty?: boolean;
  readonly group?: string;
  readonly dialect?: 'fhircraft';
  readonly validate?: boolean;
  readonly profile?: string;
  /** Gives Parameters with `result`, `lineage`, `unread` and `warning`. */
  readonly explain?: boolean;
  /** Gives the Parameters that FHIRPath Lab reads, always as JSON. `format` applies to the result text inside. */
  readonly debug?: boolean;
  readonly limits?: Partial<RunLimits>;
  /** What is amiss in the definitions that came with the call. The run counts and lists these as its own. */
  readonly faults?: readonly Issue[];
}

export interface TransformResult {
  /** UTF-8. */
  readonly body: Uint8Array;
  readonly format: 'json' | 'xml';
  /** False for a logical model or untyped JSON. */
  readonly isResource: boolean;
  /** What the run dropped, and `log` output with the severity `information`. Cut off after the first thousand. */
  readonly issues: readonly Issue[];
  /** How many things the run dropped. */
  readonly warningCount: number;
  readonly map: { readonly url: string; readonly version?: string };
}
