import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createGunzip } from 'node:zlib';
import type { ReadEntry } from 'tar';
import { failure, SmelterError } from '../../model/issue.js';

const maxFiles = 100_000;

/** Writes the files of a .tgz into a folder. One link, or one path that leads elsewhere, refuses the whole archive. */
export async function unpack(archive: Uint8Array, folder: string, origin: string, maxBytes: number): Promise<void> {
  const { Parser } = await import('tar');
  const broken = (reason: string): Error => failure('unreadable', `${origin} is not a usable package: ${reason}.`);
  const tooLarge = (): Error =>
    failure('too-large', `${origin} unpacks to more than ${maxBytes} bytes (--max-package-size) or ${maxFiles} files.`);
  let problem: unknown;
  let [files, declared, inflated] = [0, 0, 0];

  const take = (entry: ReadEntry): void => {
    if (entry.type === 'Directory') return;
    if (!['File', 'OldFile', 'ContiguousFile'].includes(entry.type))
      throw broken(`${entry.path} is a link or a device`);
    if (/^([/\\]|[a-z]:)|(^|[/\\])\.\.([/\\]|$)|\0/i.test(entry.path)) throw broken(`${entry.path} leaves its folder`);
    if (++files > maxFiles || (declared += entry.size) > maxBytes) throw tooLarge();
    const path = join(folder, entry.path);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, '');
    entry.on('data', (chunk) => guarded(() => appendFileSync(path, chunk)));
  };
  const guarded = (step: () => void): void => {
    try {
      if (!problem) step();
    } catch (error) {
      problem = error;
    }
  };
  const parser = new Parser({ strict: true });
  parser.on('entry', (entry: ReadEntry) => {
    guarded(() => take(entry));
    entry.resume();
  });
  parser.on('error', (error: Error) => (problem ??= broken(`its tar archive is damaged (${error.message})`)));

  // Inflating apart from the parser gives back the event loop between pieces, and checks the gzip checksum.
  try {
    for await (const chunk of createGunzip({ chunkSize: 2 ** 18 }).end(archive) as AsyncIterable<Buffer>) {
      if ((inflated += chunk.length) > 2 * maxBytes) throw tooLarge();
      parser.write(chunk);
      if (problem) break;
    }
    if (!problem) parser.end();
  } catch (error) {
    throw error instanceof SmelterError ? error : broken(`it is not a whole gzip file (${(error as Error).message})`);
  }
  if (problem) throw problem;
}
