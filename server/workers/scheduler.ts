import { failure } from '../model/issue.js';
import { showDuration, showSize } from '../settings/setting.js';
import { HeapGauge } from './heap-gauge.js';
import { Thread, type Assignment, type ThreadOptions } from './thread.js';

export interface SchedulerOptions extends Pick<ThreadOptions, 'release' | 'limits' | 'memory' | 'youngGenerationMb'> {
  readonly workers: number;
  readonly spareWorkers: number;
}

/** In milliseconds. */
const times = {
  /** Waking a thread costs more than a small transform, so tasks line up at a busy one for up to this much work. */
  backlog: 2,
  /** How often running tasks are looked at. Those that wait behind one that is older than this move elsewhere. */
  watch: 20,
  /** A run of this age counts as long. */
  long: 200,
  /** A cancelled run may go on for this long, since that is cheaper than a new thread. */
  cancelled: 100,
  /** The engine stops itself between rules and names the rule. It gets this long to do so. */
  overtime: 250,
  /** Threads other than the first end when they have had nothing to do for this long. */
  idle: 30_000,
};

const mostLinedUp = 32;
const largestLinedUp = 64 * 1024;
const largestForSpare = 2 ** 20;

const cancelled = (): Error => failure('unavailable', 'The run was cancelled.');
const closed = (): Error => failure('unavailable', 'The server is stopping.');
const outOfMemory = (limit: number): Error =>
  failure('limit', `The run needs more memory than the limit of ${showSize(limit)} (--max-worker-memory).`);

/** Decides which thread runs which task, starts threads as they are needed, and ends those that run away. */
export class Scheduler {
  threads: Thread[] = [];
  waiting: Assignment[] = [];
  private watcher: NodeJS.Timeout | undefined = undefined;
  private readonly retirer = setInterval(() => this.retire(), times.idle / 3).unref();
  private readonly gauge = new HeapGauge();
  private closed = false;

  constructor(private readonly options: SchedulerOptions) {
    this.start();
  }

  add(assignment: Assignment): void {
    if (this.closed) return assignment.reject(closed());
    this.waiting.push(assignment);
    this.watcher ??= setInterval(() => this.watch(), times.watch);
    this.dispatch();
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const timer of [this.watcher, this.retirer]) clearInterval(timer);
    const open = [...this.waiting.splice(0), ...this.threads.flatMap(({ assigned }) => assigned.splice(0))];
    for (const assignment of open) assignment.reject(closed());
    this.gauge.close();
    await Promise.all(this.threads.map((thread) => thread.end()));
  }

  private start(): void {
    const onProgress = (): void => this.dispatch();
    this.threads.push(new Thread({ ...this.options, onProgress, onExit: (...exit) => this.exited(...exit) }));
  }

  private dispatch(): void {
    if (this.waiting.length === 0) return;
    const now = performance.now();
    const { workers, spareWorkers } = this.options;
    const busy = (): Thread[] => this.threads.filter(({ assigned }) => assigned.length > 0);
    const isLong = (thread: Thread): boolean => now - thread.since > times.long;
    for (;;) {
      const [first] = this.waiting;
      if (!first) return;
      const line = this.threads.find((thread) => canLineUp(thread, first, now));
      let next = first;
      if (!line && busy().length >= workers) {
        // All regular threads are taken. If long runs hold them, a small request need not wait for those.
        const small = this.waiting.find(({ size }) => size <= largestForSpare);
        const quick = busy().filter((thread) => !isLong(thread));
        if (!small || quick.length > 0 || busy().length >= workers + spareWorkers) return;
        next = small;
      }
      const thread = line ?? this.threads.find(({ state, assigned }) => state === 'ready' && assigned.length === 0);
      if (!thread) return this.threads.some(({ state }) => state === 'starting') ? undefined : this.start();
      this.waiting.splice(this.waiting.indexOf(next), 1);
      try {
        thread.assign(next);
      } catch (error) {
        next.reject(error as Error);
      }
    }
  }

  private watch(): void {
    const now = performance.now();
    for (const thread of this.threads) {
      const age = now - thread.since;
      if (thread.assigned.length === 0 || age < times.watch) continue;
      if (thread.assigned.length > 1) this.waiting.unshift(...thread.takeBack());
      // With more than one left, the first has ended and its result is on the way.
      const [running, another] = thread.assigned;
      if (!running || another) continue;
      const { memory } = this.options;
      const reason = thread.growth(this.gauge) > memory ? outOfMemory(memory) : reasonToEnd(running, age);
      if (reason) this.abandon(thread, reason);
    }
    for (const assignment of this.waiting) if (assignment.signal?.aborted) assignment.reject(cancelled());
    this.waiting = this.waiting.filter(({ signal }) => !signal?.aborted);
    this.dispatch();
    if (this.waiting.length > 0 || this.threads.some(({ assigned }) => assigned.length > 0)) return;
    clearInterval(this.watcher);
    this.watcher = undefined;
  }

  /** Ends a thread. Only the task that it was running fails. */
  private abandon(thread: Thread, reason: Error): void {
    this.waiting.unshift(...thread.takeBack());
    for (const assignment of thread.assigned.splice(0)) assignment.reject(reason, thread.runningMap);
    void thread.end();
  }

  private exited(thread: Thread, error: NodeJS.ErrnoException | undefined): void {
    this.threads = this.threads.filter((other) => other !== thread);
    if (this.closed) return;
    const reason =
      error?.code === 'ERR_WORKER_OUT_OF_MEMORY'
        ? outOfMemory(this.options.memory)
        : (error ?? new Error('A worker thread exited.'));
    if (thread.state === 'starting') {
      // Another would fail in the same way, so it is left to the next request to try again.
      for (const assignment of this.waiting.splice(0)) assignment.reject(reason);
      return;
    }
    this.abandon(thread, reason);
    if (this.threads.length === 0) this.start();
    this.dispatch();
  }

  private retire(): void {
    const now = performance.now();
    for (const thread of this.threads.filter(({ state }) => state === 'ready').slice(1)) {
      if (thread.assigned.length === 0 && now - thread.since > times.idle) void thread.end();
    }
  }
}

function canLineUp({ assigned, pace, since }: Thread, { size }: Assignment, now: number): boolean {
  const { length } = assigned;
  if (length === 0 || length >= mostLinedUp || length * pace > times.backlog || now - since > times.watch) return false;
  return size <= largestLinedUp && assigned.every((other) => other.size <= largestLinedUp);
}

function reasonToEnd({ signal, order: { maxRunTime } }: Assignment, age: number): Error | undefined {
  if (signal?.aborted && age > times.cancelled) return cancelled();
  if (age <= maxRunTime + times.overtime) return undefined;
  return failure(
    'limit',
    `The run took longer than the run time limit of ${showDuration(maxRunTime)} (--max-run-time).`,
  );
}
