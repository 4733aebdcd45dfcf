const gate = 0;
const answered = 1;
const mapLength = 2;
const numberBytes = 12;
const mapBytes = 1024;

/** The memory that the main thread shares with one worker thread. It can be read while that thread is stuck. */
export class SharedState {
  private readonly numbers: Int32Array;
  private readonly text: Buffer;

  constructor(readonly buffer = new SharedArrayBuffer(numberBytes + mapBytes)) {
    this.numbers = new Int32Array(buffer, 0, numberBytes / 4);
    this.text = Buffer.from(buffer, numberBytes);
  }

  /** Tickets count up from 1. False if the task was taken back, as it then runs elsewhere. */
  claim(ticket: number): boolean {
    const before = (ticket - 1) | 0;
    return Atomics.compareExchange(this.numbers, gate, before, ticket) === before;
  }

  /** Takes back every task up to this ticket that has not begun, and says how many those are. */
  takeBack(lastTicket: number): number {
    return (lastTicket - Atomics.exchange(this.numbers, gate, lastTicket)) | 0;
  }

  waitForAnswer(): void {
    while (Atomics.exchange(this.numbers, answered, 0) === 0) Atomics.wait(this.numbers, answered, 0);
  }

  signalAnswer(): void {
    Atomics.store(this.numbers, answered, 1);
    Atomics.notify(this.numbers, answered);
  }

  /** The canonical URL of the map that is running. */
  get map(): string | undefined {
    return this.text.toString('utf8', 0, Atomics.load(this.numbers, mapLength)) || undefined;
  }

  set map(canonical: string | undefined) {
    Atomics.store(this.numbers, mapLength, canonical ? this.text.write(canonical) : 0);
  }
}
