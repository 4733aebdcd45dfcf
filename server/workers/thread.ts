import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { installedPath } from '../model/installation.js';
import type { HeapGauge } from './heap-gauge.js';
import { fromFault, toFault, type Answer, type Order, type Report, type ThreadData } from './messages.js';
import type { Question } from './questions.js';
import { SharedState } from './shared-state.js';

/** A task from its arrival to its end. */
export interface Assignment {
  readonly order: Omit<Order, 'ticket'>;
  /** The bytes of its input. */
  readonly size: number;
  readonly signal?: { readonly aborted: boolean };
  /** Set when it is handed to a thread. */
  ticket: number;
  answer(question: Question): Promise<unknown>;
  resolve(value: unknown): void;
  reject(error: Error, map?: string): void;
}

export interface ThreadOptions extends Pick<ThreadData, 'release' | 'limits'> {
  /** The bytes by which a task may grow the heap. */
  readonly memory: number;
  /** A large young generation is quicker for large inputs, and a small one takes less memory. */
  readonly youngGenerationMb?: number;
  /** It has started, or finished a task. */
  onProgress(): void;
  onExit(thread: Thread, error: NodeJS.ErrnoException | undefined): void;
}

/** V8's own limit lies this far beyond ours, for what a task allocates between two readings of its heap. */
const headroom = 4 * 2 ** 30;

/** The main thread's handle on one worker thread. It may be given further tasks while one runs. */
export class Thread {
  state: 'starting' | 'ready' | 'ending' = 'starting';
  /** In the order in which they run. */
  readonly assigned: Assignment[] = [];
  /** When the first of those began, or the last task ended. */
  since = performance.now();
  /** A moving average of its tasks' times, in milliseconds. */
  pace = 0;
  /** The lowest and the latest reading of the heap during the running task. */
  private heap = { lowest: Infinity, latest: 0 };
  private lastTicket = 0;
  private readonly shared = new SharedState();
  private readonly worker: Worker;

  constructor(private readonly options: ThreadOptions) {
    const { release, limits, memory, youngGenerationMb = 48 } = options;
    const { port1: answers, port2: questions } = new MessageChannel();
    this.worker = new Worker(installedPath('dist/code/worker.js'), {
      workerData: { shared: this.shared.buffer, questions, release, limits } satisfies ThreadData,
      transferList: [questions],
      // The host program's flags, such as loaders, are not meant for this bundle.
      execArgv: [],
      resourceLimits: {
        maxOldGenerationSizeMb: (memory + headroom) / 2 ** 20,
        maxYoungGenerationSizeMb: youngGenerationMb,
        stackSizeMb: 16,
      },
    });
    let cause: Error | undefined;
    this.worker.on('message', (report: Report) => this.receive(report));
    this.worker.on('error', (error) => (cause = error));
    this.worker.on('exit', () => options.onExit(this, cause));
    answers.on('message', (question: Question) => void this.answer(question, answers));
  }

  get runningMap(): string | undefined {
    return this.shared.map;
  }

  /** How far the running task had grown the heap at the last reading. It asks for the next. */
  growth(gauge: HeapGauge): number {
    const { heap } = this;
    gauge.read(this.worker.threadId, (bytes) => {
      heap.latest = bytes;
      heap.lowest = Math.min(heap.lowest, bytes);
    });
    return heap.latest - heap.lowest;
  }

  assign(assignment: Assignment): void {
    const ticket = (this.lastTicket + 1) | 0;
    this.worker.postMessage({ ...assignment.order, ticket } satisfies Order);
    assignment.ticket = this.lastTicket = ticket;
    if (this.assigned.push(assignment) === 1) this.since = performance.now();
  }

  /** Gives up the tasks that have not begun. */
  takeBack(): Assignment[] {
    return this.assigned.splice(this.assigned.length - this.shared.takeBack(this.lastTicket));
  }

  async end(): Promise<void> {
    this.state = 'ending';
    await this.worker.terminate();
  }

  private receive(report: Report): void {
    if (this.state === 'ending') return;
    this.since = performance.now();
    if (report === 'ready') {
      this.state = 'ready';
    } else {
      const assignment = this.assigned.shift();
      if (this.heap.latest > 0) this.heap = { lowest: Infinity, latest: 0 };
      this.pace += (report.took - this.pace) / 8;
      if ('fault' in report) assignment?.reject(fromFault(report.fault), report.map);
      else assignment?.resolve(report.value);
    }
    this.options.onProgress();
  }

  private async answer(question: Question, port: MessagePort): Promise<void> {
    const assignment = this.assigned.find(({ ticket }) => ticket === question.ticket);
    if (!assignment) return;
    const answer: Answer = await assignment.answer(question).then(
      (value) => ({ value }),
      (error: unknown) => ({ fault: toFault(error) }),
    );
    port.postMessage(answer);
    this.shared.signalAnswer();
  }
}
