import { availableParallelism } from 'node:os';
import { defaultRunLimits, type RunLimits } from '../pipeline/request.js';
import { count, duration, showSize, size, type ValuesOf } from './setting.js';

/** What one request or job may cost. */
export const limitSettings = {
  maxBodySize: size('the largest request body, before and after decompression', '100MB'),
  maxMapSize: size('the largest map', '10MB'),
  maxDepth: count('how deep an input may nest', defaultRunLimits.maxDepth),
  maxRecursion: count('how deep groups may call groups', defaultRunLimits.maxRecursion),
  maxRunTime: duration('the longest synchronous run', '30s'),
  maxOutputSize: size('the largest result', showSize(defaultRunLimits.maxOutputBytes)),
  maxOutputItems: count('how many elements a run may write', defaultRunLimits.maxOutputItems),
  maxWorkerMemory: size('the memory that one run may take', '4GB'),
  maxQueue: count('how many requests may wait for a worker thread', 1000),
  workers: count('how many worker threads share the work', availableParallelism()),
  spareWorkers: count('how many more threads may start for small requests while long runs hold all others', 8, 0),
};

export type Limits = ValuesOf<typeof limitSettings>;

/** The limits that the engine holds a run to. The time is apart, since it depends on who waits for the run. */
export function runLimitsOf(limits: Limits): Omit<RunLimits, 'maxRunTime'> {
  const { maxDepth, maxRecursion, maxOutputItems, maxOutputSize } = limits;
  return { maxDepth, maxRecursion, maxOutputItems, maxOutputBytes: maxOutputSize };
}
