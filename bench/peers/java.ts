import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { ServedRelease } from '../../server/model/release.js';
import { installJava } from './java-install.js';

export interface JavaDefinitions {
  readonly release: ServedRelease;
  /** Files of maps, models and concept maps. */
  readonly load?: readonly string[];
  /** `.tgz` files. */
  readonly packages?: readonly string[];
}

type Format = 'json' | 'xml';

/** HL7's engine in a JVM of its own, with no network. It takes one request at a time. */
export interface Java {
  readonly pid: number | undefined;
  /** Starts again from these definitions alone, and forgets the prepared maps. */
  open(definitions: JavaDefinitions): Promise<void>;
  /** Takes a map's file, or the URL of a loaded one, and gives the handle that the next two take. */
  prepare(map: string): Promise<number>;
  transform(map: number, input: Buffer, format: Format): Promise<Buffer>;
  /** Nanoseconds inside the JVM for so many passes over all the inputs, bytes to bytes. */
  time(map: number, inputs: readonly Buffer[], format: Format, passes: number): Promise<number>;
  /** Ends the JVM, even in the middle of a request. */
  close(): Promise<void>;
}

/** The engine threw, and the JVM lives on. */
export class JavaRefusal extends Error {}

/** With `DEBUG_JAVA` set, the engine's stack traces go to standard error. */
export async function startJava(definitions: JavaDefinitions): Promise<Java> {
  const child = spawn('java', installJava().javaArguments, {
    stdio: ['pipe', 'pipe', process.env.DEBUG_JAVA ? 'inherit' : 'ignore'],
  });
  await once(child, 'spawn');
  const closed = once(child, 'close');
  // The request that the JVM did not live to read gets no reply, and reports that.
  child.stdin.on('error', () => undefined);
  const replies: AsyncIterator<string> = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  async function ask<T>(op: string, request: object, inputs: readonly Buffer[] = []): Promise<T> {
    child.stdin.write(`${JSON.stringify({ op, ...request, inputs: inputs.map((one) => one.toString('base64')) })}\n`);
    const line = await replies.next();
    if (line.done) throw new Error('The JVM has ended. Set DEBUG_JAVA=1 to see why.');
    const reply = JSON.parse(line.value) as { result: T } | { error: string };
    if ('error' in reply) throw new JavaRefusal(reply.error);
    return reply.result;
  }

  const java: Java = {
    pid: child.pid,
    open: ({ release, load = [], packages = [] }) => ask('open', { release, load, packages }),
    prepare: (source) => ask('prepare', { source }),
    transform: async (map, input, format) =>
      Buffer.from(await ask<string>('transform', { map, format }, [input]), 'base64'),
    time: (map, inputs, format, passes) => ask('time', { map, format, passes }, inputs),
    async close() {
      child.kill('SIGKILL');
      await closed;
    },
  };
  try {
    await java.open(definitions);
  } catch (error) {
    await java.close();
    throw error;
  }
  return java;
}
