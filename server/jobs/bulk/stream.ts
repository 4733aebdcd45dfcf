import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { failure, SmelterError } from '../../model/issue.js';
import { showSize } from '../../settings/setting.js';
import type { Pool, RunOptions } from '../../workers/pool.js';
import { failedLine, joinLines, splitLines, type LinesHead, type LinesResult } from '../../workers/tasks/lines.js';
import { batchesOf, type Batch } from './batches.js';

export interface BulkRun {
  readonly pool: Pool;
  readonly settings: { readonly workers: number; readonly maxBodySize: number };
  readonly head: LinesHead;
  /** With the sequence number at which the run began, so that an edit of the map does not reach half of the lines. */
  readonly options: RunOptions & { readonly sequence: number };
}

export function isNdjson(mediaType: string | undefined): boolean {
  return /^\s*application\/(fhir\+|x-)?ndjson\s*(;|$)/i.test(mediaType ?? '');
}

export class BulkTotals {
  lines = 0;
  failed = 0;
  warnings = 0;

  add({ lines, failed, warnings }: LinesResult): void {
    this.lines += lines;
    this.failed += failed;
    this.warnings += warnings;
  }
}

/** Transforms NDJSON on all threads and gives the results in order. It reads only a few batches ahead of its reader. */
export function transformStream(input: AsyncIterable<Uint8Array>, run: BulkRun): AsyncIterable<LinesResult> {
  const { workers, maxBodySize } = run.settings;
  const batches = Readable.from(batchesOf(input, maxBodySize), { highWaterMark: 1 });
  // Two for each thread, so that none waits while its last result is written.
  return batches.map((batch: Batch) => transformBatch(batch, run), { concurrency: 2 * workers });
}

async function transformBatch({ firstLine, bytes }: Batch, run: BulkRun): Promise<LinesResult> {
  if (!bytes) {
    const limit = `the limit of ${showSize(run.settings.maxBodySize)} (--max-body-size)`;
    return joinLines([
      failedLine(failure('too-large', `The line is longer than ${limit}.`).issues, firstLine, run.head),
    ]);
  }
  try {
    return await runPatiently(firstLine, bytes, run);
  } catch (error) {
    if (!(error instanceof SmelterError) || error.kind !== 'limit') throw error;
    // One line has cost the thread its life. Running each alone finds it, and saves its neighbours.
    const lines = splitLines(bytes);
    if (lines.length === 1) return joinLines([failedLine(error.issues, firstLine, run.head)]);
    const results = [];
    for (const [index, line] of lines.entries()) {
      results.push(await transformBatch({ firstLine: firstLine + index, bytes: Uint8Array.from(line) }, run));
    }
    return joinLines(results);
  }
}

const patienceSeconds = 10;

/** A stream cannot be told to come back later, so it waits out a full queue or a database that restarts. */
async function runPatiently(
  firstLine: number,
  bytes: Uint8Array,
  { pool, head, options }: BulkRun,
): Promise<LinesResult> {
  for (let waited = 0; ; waited++) {
    try {
      // The size is that of the stream, or its batches would take the spare threads that are kept for small requests.
      return await pool.run('transformLines', { ...head, firstLine, bytes }, { ...options, size: Infinity });
    } catch (error) {
      const passing = error instanceof SmelterError && error.kind === 'unavailable';
      if (!passing || options.signal?.aborted || waited === patienceSeconds) throw error;
      await sleep(1000);
    }
  }
}
