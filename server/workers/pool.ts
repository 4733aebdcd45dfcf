import { failure } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import { runLimitsOf, type Limits } from '../settings/limit-settings.js';
import type { Definitions } from './definitions.js';
import type { Question, Questions, View } from './questions.js';
import { Scheduler, type SchedulerOptions } from './scheduler.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks/index.js';

type Source = Pick<Definitions, 'sequence' | 'answers'>;

export type PoolSettings = Limits &
  Pick<SchedulerOptions, 'youngGenerationMb'> & { readonly fhirVersion: ServedRelease };

export interface RunOptions {
  readonly release: ServedRelease;
  /** The store's change sequence number as of which the task sees definitions. By default, now. */
  readonly sequence?: number;
  /** In milliseconds, from when the task begins. By default the setting; `Infinity` for no limit. */
  readonly maxRunTime?: number;
  /** An AbortSignal will do. A cancelled task fails with `unavailable`. */
  readonly signal?: { readonly aborted: boolean };
  /** The bytes of the input. By default, those of its `body`. Small tasks may pass long runs. */
  readonly size?: number;
  /** Looks up one of the caller's patient links. Called only when a map asks for one. */
  link?(code: string): Promise<ReturnType<Questions['link']>>;
  /** Gets the canonical URL of the map that was running when the task failed. */
  onFailedMap?(canonical: string): void;
}

/**
 * Runs tasks in worker threads. A general pool such as piscina gives a thread its next task only after the last one's
 * result is back, and that round trip costs more than a small transform does.
 */
export interface Pool {
  run<Name extends TaskName>(name: Name, input: TaskInput<Name>, options: RunOptions): Promise<TaskOutput<Name>>;
  load(): { readonly threads: number; readonly busy: number; readonly waiting: number };
  /** Ends the threads at once. Open tasks fail with `unavailable`. */
  close(): Promise<void>;
}

/** The first thread starts at once, while the definitions are still being opened. */
export function createPool(settings: PoolSettings, opening: Promise<Source> | Source): Pool {
  const {
    workers,
    spareWorkers,
    maxQueue,
    fhirVersion: release,
    maxWorkerMemory: memory,
    youngGenerationMb,
  } = settings;
  const scheduler = new Scheduler({
    workers,
    spareWorkers,
    release,
    memory,
    youngGenerationMb,
    limits: { ...runLimitsOf(settings), maxRunTime: settings.maxRunTime, maxMapSize: settings.maxMapSize },
  });
  return {
    async run(name, input, options) {
      const definitions = await opening;
      const view: View = { release: options.release, sequence: options.sequence ?? (await definitions.sequence()) };
      if (scheduler.waiting.length >= maxQueue) {
        throw failure('unavailable', `The queue is at its limit of ${maxQueue} (--max-queue). Try again shortly.`);
      }
      const answer = async ({ name: question, rest }: Question): Promise<unknown> =>
        question === 'link'
          ? options.link?.(String(rest[0]))
          : Reflect.apply(definitions.answers[question], null, [view, ...rest]);
      return new Promise((resolve, reject) =>
        scheduler.add({
          order: {
            name,
            input,
            ...view,
            maxRunTime: options.maxRunTime ?? settings.maxRunTime,
            hasLinks: options.link !== undefined,
          },
          size: options.size ?? sizeOf(input),
          signal: options.signal,
          ticket: 0,
          answer,
          resolve: resolve as (value: unknown) => void,
          reject(error, map) {
            if (map) options.onFailedMap?.(map);
            reject(error);
          },
        }),
      );
    },
    load: () => ({
      threads: scheduler.threads.length,
      busy: scheduler.threads.filter(({ assigned }) => assigned.length > 0).length,
      waiting: scheduler.waiting.length,
    }),
    close: () => scheduler.close(),
  };
}

function sizeOf(input: unknown): number {
  return (input as { body?: { data?: { length?: number } } } | undefined)?.body?.data?.length ?? 0;
}
