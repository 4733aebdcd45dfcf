import { spawn } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { installedPath } from '../../server/model/installation.js';
import type { Job } from '../workloads/workload.js';
import type { Session } from './peer.js';

/** The programs in `programs/` read one of these from each line, and answer with a line of `Reply`. */
export type Request =
  | { readonly op: 'prepare'; readonly job: Job }
  | { readonly op: 'run'; readonly index: number; readonly output: string }
  | { readonly op: 'time'; readonly indexes: readonly number[]; readonly passes: number }
  | { readonly op: 'peak' };

export interface Reply {
  readonly error?: string;
  /** Milliseconds for `time`, and bytes for `peak`. */
  readonly value?: number;
}

export interface LineSession extends Session {
  /** The most memory that the process has had, in bytes. Only the programs for Node.js answer. */
  peak(): Promise<number>;
}

export function startLineSession([command = '', ...args]: readonly string[], job: Job): LineSession {
  const child = spawn(command, args);
  const closed = new Promise((resolve) => child.on('close', resolve));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const output = installedPath('.cache/bench', `output-${child.pid}`);
  let lastWords = '';
  child.stderr.on('data', (chunk) => (lastWords = String(chunk).trim()));
  for (const source of [child, child.stdin]) source.on('error', ({ message }: Error) => (lastWords ||= message));

  async function ask(request: Request): Promise<number> {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const line = await lines.next();
    if (line.done) throw new Error(`The process ended: ${lastWords}`);
    const { error, value = NaN } = JSON.parse(line.value) as Reply;
    if (error !== undefined) throw new Error(error);
    return value;
  }

  return {
    ready: ask({ op: 'prepare', job }),
    run: (index) => ask({ op: 'run', index, output }).then(() => readFileSync(output)),
    time: (indexes, passes) => ask({ op: 'time', indexes, passes }),
    peak: () => ask({ op: 'peak' }),
    async stop() {
      child.kill('SIGKILL');
      await closed;
      rmSync(output, { force: true });
    },
  };
}
