import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedPath } from '../server/model/installation.js';

export interface ServerProcess {
  readonly url: string;
  readonly pid: number;
  stop(): Promise<unknown>;
}

/** Starts a program that prints its address once it listens. */
export async function startListener([command = '', ...args]: readonly string[]): Promise<ServerProcess> {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const [line] = await Promise.race([once(child.stdout, 'data'), closed]);
  const [url] = /http:\S+/.exec(String(line)) ?? [];
  if (!url || !child.pid) throw new Error(`${args.join(' ')} did not start.`);
  return { url, pid: child.pid, stop: () => (child.kill(), closed) };
}

/** The built `smelter serve` on a free port. Unless the flags name a store, it gets an empty one that ends with it. */
export async function startServer(flags: readonly string[]): Promise<ServerProcess> {
  const data = mkdtempSync(join(tmpdir(), 'smelter-bench-'));
  const serve = ['serve', '--port', '0', '--data', data, '--offline', '--log-level', 'error', ...flags];
  const server = await startListener([process.execPath, installedPath('dist/code/cli.js'), ...serve]);
  return { ...server, stop: () => server.stop().then(() => rmSync(data, { recursive: true, force: true })) };
}

export async function ask(url: string, expected: string, init?: RequestInit): Promise<void> {
  const reply = await fetch(url, init);
  const text = await reply.text();
  if (!reply.ok || !text.includes(expected)) throw new Error(`${url} gave ${text}`);
}

export function residentBytes(pid: number | undefined): number {
  return 1024 * Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' }));
}
