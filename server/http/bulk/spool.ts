import { createCipheriv, createDecipheriv, randomBytes, randomUUID } from 'node:crypto';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { failure } from '../../model/issue.js';

const readBytes = 64 * 1024;

/**
 * A queue of bytes on disk, for one writer and one reader. The file has no name and its key is only in memory, so no
 * patient data is left behind by a crash.
 */
export class Spool {
  private readonly key = randomBytes(32);
  private readonly cipher = createCipheriv('aes-256-ctr', this.key, Buffer.alloc(16));
  private readonly decipher = createDecipheriv('aes-256-ctr', this.key, Buffer.alloc(16));
  private file: Promise<FileHandle> | undefined = undefined;
  private taken = 0;
  /** How many bytes were ever added. */
  size = 0;

  get isEmpty(): boolean {
    return this.taken === this.size;
  }

  async add(bytes: Uint8Array): Promise<void> {
    try {
      await (await this.handle()).appendFile(this.cipher.update(bytes));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw failure(
        'unavailable',
        `The server could not put the request aside (${code}). Read the reply while you send.`,
      );
    }
    this.size += bytes.length;
  }

  async take(): Promise<Uint8Array> {
    const buffer = Buffer.allocUnsafe(Math.min(readBytes, this.size - this.taken));
    const { bytesRead } = await (await this.handle()).read({ buffer, position: this.taken });
    this.taken += bytesRead;
    return this.decipher.update(buffer.subarray(0, bytesRead));
  }

  async close(): Promise<void> {
    await this.file?.then((file) => file.close()).catch(() => undefined);
  }

  private handle(): Promise<FileHandle> {
    return (this.file ??= openNameless());
  }
}

async function openNameless(): Promise<FileHandle> {
  const path = join(tmpdir(), `smelter-${randomUUID()}`);
  const file = await open(path, 'ax+', 0o600);
  await rm(path);
  return file;
}
