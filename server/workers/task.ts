import type { Catalog, DefinitionKind, Entry } from '../catalog/catalog.js';
import type { LiveMap } from '../engine/run.js';
import type { RunLimits } from '../pipeline/request.js';

export interface TaskLimits extends RunLimits {
  /** In bytes. */
  readonly maxMapSize: number;
}

export interface TaskContext {
  /** The base's definitions as of the task's sequence number. The same object for as long as its packages are. */
  readonly catalog: Catalog;
  readonly limits: TaskLimits;
  /** The caller's patient links, if the task has a caller. */
  readonly links: LiveMap | undefined;
  /** Stored, loaded, of a package or core, in that order. */
  byId(kind: DefinitionKind, id: string): Entry | undefined;
  /** Names the map that is about to run, for the audit line, even if the thread then has to be ended. */
  running(map: Entry): void;
}

/**
 * Work for a worker thread, from plain data to plain data. It is synchronous and changes nothing, so it can be ended
 * or run again. The bytes of a result's `body` are moved to the main thread, not copied.
 */
export type Task = (input: never, context: TaskContext) => unknown;
