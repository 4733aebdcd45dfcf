import type { MessagePort } from 'node:worker_threads';
import { SmelterError, type FailureKind, type Issue } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import type { TaskLimits } from './task.js';

export interface ThreadData {
  readonly shared: SharedArrayBuffer;
  /** For the thread's questions and their answers. */
  readonly questions: MessagePort;
  /** The release to prepare while there is nothing else to do. */
  readonly release: ServedRelease;
  readonly limits: TaskLimits;
}

export interface Order {
  readonly ticket: number;
  readonly name: string;
  readonly input: unknown;
  readonly release: ServedRelease;
  readonly sequence: number;
  readonly maxRunTime: number;
  readonly hasLinks: boolean;
}

/** An error as plain data. */
export type Fault = { readonly kind: FailureKind; readonly issues: readonly Issue[] } | { readonly bug: string };

export type Answer = { readonly value: unknown } | { readonly fault: Fault };

export type Report = 'ready' | (Answer & { readonly ticket: number; readonly took: number; readonly map?: string });

export function toFault(error: unknown): Fault {
  if (error instanceof SmelterError) return { kind: error.kind, issues: error.issues };
  return { bug: (error as Error | undefined)?.stack ?? String(error) };
}

export function fromFault(fault: Fault): Error {
  if ('kind' in fault) return new SmelterError(fault.kind, fault.issues);
  return Object.assign(new Error(fault.bug.split('\n', 1)[0]), { stack: fault.bug });
}
