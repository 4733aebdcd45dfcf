import { open, stat } from 'node:fs/promises';
import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { MemoryLayer } from '../catalog/memory-layer.js';
import { PackageLayer } from '../catalog/packages/package-layer.js';
import { planOf } from '../catalog/plan.js';
import { canonicalOf } from '../catalog/version.js';
import { BulkTotals, transformStream, type BulkRun } from '../jobs/bulk/stream.js';
import { describeIssue, failure } from '../model/issue.js';
import type { FoundMap } from '../pipeline/find-map.js';
import type { TransformOptions } from '../pipeline/request.js';
import type { Limits } from '../settings/limit-settings.js';
import { definitionsOf } from '../workers/definitions.js';
import { createPool } from '../workers/pool.js';
import { carry } from '../workers/request/carried-layer.js';
import { fileFailure } from './files.js';
import { openProgress } from './progress.js';

type BulkFlags = Pick<TransformOptions, 'format' | 'group' | 'dialect' | 'validate' | 'profile' | 'explain'> & {
  readonly out?: string;
};

/** Runs a map on each line of the files in turn. The exit code is 1 if a line failed. */
export async function transformBulk(
  found: FoundMap,
  files: readonly string[],
  flags: BulkFlags,
  limits: Limits,
): Promise<void> {
  if (flags.format === 'xml') throw failure('usage', 'The results of NDJSON are NDJSON, not XML.');
  const size = await checkFiles(files, flags.out);
  const run = startRun(found, flags, limits);
  try {
    await run.pool.run('checkLines', run.head, run.options);
    const totals = await transformFiles(run, files, await openOutput(flags.out), size);
    if (totals.failed === 0) return;
    console.error(`${totals.failed} of ${totals.lines} lines failed.`);
    process.exitCode = 1;
  } finally {
    run.stop();
    await run.pool.close();
  }
}

function startRun({ catalog, map }: FoundMap, flags: BulkFlags, limits: Limits): BulkRun & { stop(): void } {
  const { release, layers } = catalog;
  // Lines are small. The room that speeds up a large document would only raise the memory of a long run.
  const settings = { ...limits, fhirVersion: release, youngGenerationMb: 24 };
  const loaded =
    layers.filter((layer) => layer instanceof MemoryLayer).find(({ name }) => name === 'loaded') ??
    new MemoryLayer('loaded');
  const packages = layers.find((layer) => layer instanceof PackageLayer) ?? new PackageLayer([]);
  const pool = createPool(
    settings,
    definitionsOf({ catalog, loaded, packages, plan: () => planOf(release, loaded, packages) }),
  );
  const query = new URLSearchParams({ source: canonicalOf(map) });
  for (const name of ['group', 'dialect', 'validate', 'profile', 'explain'] as const) {
    if (flags[name]) query.set(name, String(flags[name]));
  }
  const carried = carry(
    'request',
    layers.filter(({ name }) => name === 'request'),
  );
  const head = { query: `${query}`, carried, pretty: false, validate: false, mayInline: false, withIssues: true };
  const stopping = new AbortController();
  return {
    pool,
    settings,
    head: { ...head, input: { name: '' } },
    options: { release, sequence: 0, maxRunTime: Infinity, signal: stopping.signal },
    stop: () => stopping.abort(),
  };
}

async function transformFiles(
  run: BulkRun,
  files: readonly string[],
  output: Writable,
  size?: number,
): Promise<BulkTotals> {
  const totals = new BulkTotals();
  const progress = await openProgress(output === process.stdout, size);
  let read = 0;
  async function* counted(file: string): AsyncGenerator<Uint8Array> {
    try {
      const input: Readable = file === '-' ? process.stdin : (await open(file)).createReadStream();
      for await (const chunk of input as AsyncIterable<Uint8Array>) {
        read += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw fileFailure('read', file, error);
    }
  }
  async function* results(): AsyncGenerator<Uint8Array> {
    for (const file of files) {
      const head = { ...run.head, input: { name: file === '-' ? 'stdin' : file, mediaType: 'application/json' } };
      for await (const batch of transformStream(counted(file), { ...run, head })) {
        totals.add(batch);
        if (batch.issues.length > 0) await progress.print(`${batch.issues.map(describeIssue).join('\n')}\n`);
        progress.update(read, totals);
        yield batch.body;
      }
    }
  }
  try {
    await pipeline(results, output, { end: output !== process.stdout });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall === 'write' ? fileFailure('write', 'the results', error) : error;
  } finally {
    progress.stop();
  }
  return totals;
}

/** Gives the size of all the input, if it is known. */
async function checkFiles(files: readonly string[], out = '-'): Promise<number | undefined> {
  const target = out === '-' ? undefined : await stat(out).catch(() => undefined);
  let total = 0;
  for (const file of files) {
    const found =
      file === '-' ? undefined : await stat(file).catch((error) => Promise.reject(fileFailure('read', file, error)));
    if (found?.isFile() && found.ino === target?.ino && found.dev === target.dev) {
      throw failure('usage', `--out names the input ${file}, which would be overwritten before it is read.`);
    }
    total += found?.isFile() ? found.size : NaN;
  }
  return total || undefined;
}

async function openOutput(path = '-'): Promise<Writable> {
  if (path === '-') return process.stdout;
  return (
    await open(path, 'w').catch((error) => Promise.reject(fileFailure('write', path, error)))
  ).createWriteStream();
}
