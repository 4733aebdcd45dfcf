import type { Kysely } from 'kysely';
import type { Logger } from 'pino';
import type { JsonObject } from '../model/json.js';
import type { jobSettings } from '../settings/job-settings.js';
import type { ValuesOf } from '../settings/setting.js';
import type { JobKind, JobState } from './states.js';

/** Times are in milliseconds since 1970. */
export interface Job {
  readonly id: string;
  readonly kind: JobKind;
  readonly client: string;
  readonly state: JobState;
  /** Counts the moves. Whoever holds an older number has lost the job, and can no longer change it. */
  readonly turn: number;
  /** How many tries have failed. */
  readonly attempts: number;
  readonly created_at: number;
  /** When a waiting job may run, or when the lease of a running one ends. */
  readonly due_at: number | null;
  /** When it got its result. */
  readonly ended_at: number | null;
  /** Of a link, the customer's patient id. Of a webhook, the job that it reports. */
  readonly subject: string | null;
  readonly webhook: string | null;
  /** A key of `job_definitions`. */
  readonly definitions: string | null;
  readonly progress: string | null;
  /** JSON: where a job in REQUESTED goes on. */
  readonly checkpoint: string | null;
  /** JSON: what the client is told of the result. */
  readonly outcome: string | null;
  /** Why the last try failed. It holds no patient data. */
  readonly reason: string | null;
}

export type JobTables = {
  jobs: Job;
  job_data: { job: string; part: 'request' | 'result'; bytes: Uint8Array };
  job_definitions: { hash: string; used_at: number; json: string };
  idempotency_keys: { client: string; key: string; fingerprint: string; job: string; created_at: number };
};

export type JobDatabase = Kysely<JobTables>;

export type JobSettings = ValuesOf<typeof jobSettings>;

/** Tells workers which jobs to try. The table of jobs is the truth: a queue may lose a message, or repeat one. */
export interface Queue {
  /** In the transaction that made the job wait. */
  announce(transaction: JobDatabase, job: Job): Promise<void>;
  /** Calls `work`, which never fails, for due jobs until the function that is returned is called. */
  consume(kind: JobKind, concurrency: number, work: (id: string) => Promise<void>): () => Promise<void>;
  /** Announces again the waiting jobs that were due before this time, if their message is lost. */
  mend(dueBefore: number): Promise<void>;
  close(): Promise<void>;
}

/** The jobs of one database, as a process sees them. */
export interface Ledger {
  readonly db: JobDatabase;
  readonly queue: Queue;
  readonly settings: JobSettings;
  readonly log: Logger;
  /** How many more jobs this process may accept, and until when, before it counts the unfinished ones again. */
  readonly room: { left: number; until: number };
}

export interface Ending {
  readonly state: 'LINKED' | 'NO_RESULTS' | 'COMPLETED' | 'FAILED';
  readonly outcome?: JsonObject;
  readonly reason?: string;
  readonly result?: Uint8Array;
  /** Further facts for the audit line. */
  readonly audit?: object;
  /** Changes that must be stored with the result, and only then. */
  commit?(transaction: JobDatabase): Promise<void>;
}

/** A pause until another system has its answer. It is no failed try. */
export interface Pause {
  readonly state: 'REQUESTED';
  readonly checkpoint: JsonObject;
  readonly afterMs: number;
}

export interface Attempt {
  readonly job: Job;
  readonly request: Uint8Array;
  /** Fires when the job is cancelled or lost, or the process stops. */
  readonly signal: AbortSignal;
  report(progress: string): void;
}

export interface Handler {
  readonly kind: JobKind;
  readonly concurrency: number;
  /**
   * May run more than once for a job, and twice at a time. After `unavailable` or a bug it is tried again; any other
   * SmelterError is final. The operator reads what it throws, so a fault that quotes data is returned as an ending.
   */
  run(attempt: Attempt): Promise<Ending | Pause>;
}
