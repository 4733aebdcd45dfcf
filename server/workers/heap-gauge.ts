import { Session } from 'node:inspector';

interface Attached {
  readonly params: { readonly sessionId: string; readonly workerInfo: { readonly workerId: string } };
}

interface Received {
  readonly params: { readonly sessionId: string; readonly message: string };
}

/** The session with one thread, and who waits for its reading. */
interface Probe {
  readonly threadId: number;
  onReading?: (bytes: number) => void;
}

const question = JSON.stringify({ id: 1, method: 'Runtime.getHeapUsage' });

/**
 * Reads the heaps of busy worker threads, through the inspector inside this process. It opens no port.
 * V8's own heap limit cannot stand in for it: an allocation that passes that by more than 16 MB aborts the process.
 */
export class HeapGauge {
  private readonly probes = new Map<string, Probe>();
  private session: Session | undefined = undefined;

  /** Does nothing while an earlier reading of the thread is still on its way. */
  read(threadId: number, onReading: (bytes: number) => void): void {
    const session = (this.session ??= this.connect());
    for (const [sessionId, probe] of this.probes) {
      if (probe.threadId !== threadId || probe.onReading) continue;
      probe.onReading = onReading;
      session.post('NodeWorker.sendMessageToWorker', { sessionId, message: question });
    }
  }

  close(): void {
    this.session?.disconnect();
  }

  private connect(): Session {
    const session = new Session();
    session.connect();
    session.on('NodeWorker.attachedToWorker', ({ params }: Attached) => {
      this.probes.set(params.sessionId, { threadId: Number(params.workerInfo.workerId) });
    });
    session.on('NodeWorker.detachedFromWorker', ({ params }) => this.probes.delete(params.sessionId));
    session.on('NodeWorker.receivedMessageFromWorker', ({ params }: Received) => {
      const probe = this.probes.get(params.sessionId);
      const { result } = JSON.parse(params.message) as { result?: { usedSize: number } };
      if (!probe) return;
      if (result) probe.onReading?.(result.usedSize);
      probe.onReading = undefined;
    });
    session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
    return session;
  }
}
