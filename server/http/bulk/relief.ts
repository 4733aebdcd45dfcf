import type { ServerResponse } from 'node:http';
import { failure } from '../../model/issue.js';
import { showSize } from '../../settings/setting.js';
import { Spool } from './spool.js';

/** A reply that has not moved for this long is taken to wait for the end of the request. */
const stallMs = 250;

/** With a full spool, a client that is only slow gets this long to read on. */
const patienceMs = 30_000;

/**
 * A request's chunks, read only as fast as they are wanted. But many clients send all of a body before they read any
 * of the reply, and then each side would wait for the other. So while the reply is stalled, the request goes to disk.
 */
export async function* withRelief(
  request: AsyncIterable<Uint8Array>,
  response: ServerResponse,
  maxSpoolBytes: number,
): AsyncGenerator<Uint8Array> {
  const chunks = request[Symbol.asyncIterator]();
  const spool = new Spool();
  /** The request has one reader at a time: this is the last read that was started. */
  let turn: Promise<unknown> = Promise.resolve();
  let stalledMs = 0;
  let relieving = false;
  let fault: unknown;

  const inTurn = <T>(read: () => Promise<T>): Promise<T> => {
    const result = turn.then(read);
    turn = result.catch(() => undefined);
    return result;
  };
  const putAside = async (): Promise<boolean> => {
    const { done, value } = await chunks.next();
    if (done) return false;
    // After a fault the rest is dropped, so that the client gets to read what went wrong.
    if (!fault) await spool.add(value).catch((error: unknown) => (fault = error));
    return true;
  };
  const relieve = async (): Promise<void> => {
    relieving = true;
    try {
      while (stalledMs > 0 && (fault || spool.size < maxSpoolBytes)) if (!(await inTurn(putAside))) return;
    } catch (error) {
      fault ??= error;
      return;
    }
    relieving = false;
  };

  let drained = true;
  const onDrain = (): void => void ([drained, stalledMs] = [true, 0]);
  response.on('drain', onDrain);
  const watch = setInterval(() => {
    stalledMs = response.writableNeedDrain && !drained ? stalledMs + stallMs : 0;
    drained = !response.writableNeedDrain;
    if (stalledMs > patienceMs && spool.size >= maxSpoolBytes) fault ??= tooMuch(maxSpoolBytes);
    if (stalledMs > 0 && !relieving) void relieve();
  }, stallMs);

  const next = async (): Promise<Uint8Array | undefined> => {
    if (!spool.isEmpty) return spool.take();
    if (fault) throw fault;
    return (await chunks.next()).value as Uint8Array | undefined;
  };
  try {
    for (let chunk; (chunk = await (spool.isEmpty ? inTurn(next) : spool.take()));) yield chunk;
  } finally {
    clearInterval(watch);
    response.off('drain', onDrain);
    fault ??= new Error('The reply has ended.');
    await spool.close();
  }
}

function tooMuch(limit: number): Error {
  const advice = 'Read the reply while you send, or send less at a time.';
  return failure(
    'too-large',
    `More than ${showSize(limit)} (--max-bulk-spool) came while the reply was not read. ${advice}`,
  );
}
