import type { Job } from '../workloads/workload.js';

/** An engine in a process of its own, with the maps of one job prepared. Cases are named by their index in the job. */
export interface Session {
  /** Settles when the maps are prepared. */
  readonly ready: Promise<unknown>;
  run(index: number): Promise<Buffer>;
  /** The milliseconds for so many passes over the cases, bytes to bytes, by the engine's own clock. */
  time(indexes: readonly number[], passes: number): Promise<number>;
  /** Ends the process, whatever it is doing. */
  stop(): Promise<unknown>;
}

export interface Installed {
  readonly version: string;
  start(job: Job): Session;
}

export interface Peer {
  readonly name: string;
  /** How long its runtime takes to reach full speed, in milliseconds. */
  readonly warmUp: number;
  /** Does nothing that an earlier run has done. */
  install(): Promise<Installed>;
}
