import { readFile, writeFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Content } from '../formats/content.js';
import { describeIssue, failure, type Issue, type SmelterError } from '../model/issue.js';

const reasons: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

/** A file that cannot be read or written is a wrong call. */
export function fileFailure(action: 'read' | 'write', path: string, error: unknown): SmelterError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return failure('usage', `Cannot ${action} ${path}: ${reasons[code] ?? message}.`);
}

/** A file's bytes, or for `-` those of standard input. */
export async function readInput(path: string): Promise<Content> {
  try {
    return path === '-'
      ? { data: await buffer(process.stdin), name: 'stdin' }
      : { data: await readFile(path), name: path };
  } catch (error) {
    throw fileFailure('read', path, error);
  }
}

/** Writes a result, with a final line end, to a file or to standard output. */
export async function writeOutput(data: Uint8Array | string, path = '-'): Promise<void> {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  const whole = bytes.at(-1) === 0x0a ? bytes : Buffer.concat([bytes, Buffer.from('\n')]);
  if (path === '-') return new Promise((resolve) => process.stdout.write(whole, () => resolve()));
  await writeFile(path, whole).catch((error: unknown) => Promise.reject(fileFailure('write', path, error)));
}

export function printIssue(issue: Issue): void {
  console.error(describeIssue(issue));
}
