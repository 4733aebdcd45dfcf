import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, createWriteStream, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { table } from '../conformance/table.js';
import { installedPath } from '../server/model/installation.js';
import { atMost, megabytes, rounded, type Report, type Target } from './part.js';
import { millisecondsFor } from './rounds.js';
import { startListener } from './server-process.js';
import { legacyRecords } from './workloads/legacy-records.js';

const sizes = [100_000, 1_000_000];

/** Runs Node with these arguments before its own, and gives the milliseconds that the lines took. */
type Door = (node: readonly string[], input: string, lines: number) => Promise<number>;

const commandLine: Door = (node, input, lines) =>
  millisecondsFor(async () => {
    const child = spawn(process.execPath, [...node, 'transform', legacyRecords.map, input], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    await Promise.all([once(child, 'close'), checkResults(child.stdout, lines)]);
  });

const http: Door = async (node, input, lines) => {
  const flags = ['--port', '0', '--data', `${input}-data`, '--log-level', 'error', '--load', legacyRecords.map];
  const server = await startListener([process.execPath, ...node, 'serve', ...flags]);
  const headers = { 'content-type': 'application/x-ndjson' };
  return millisecondsFor(() => {
    const posting = request(server.url + legacyRecords.path, { method: 'POST', headers, agent: false });
    const reading = once(posting, 'response').then(([reply]) => checkResults(reply as Readable, lines));
    return Promise.all([pipeline(createReadStream(input), posting), reading]);
  }).finally(server.stop);
};

async function checkResults(results: Readable, lines: number): Promise<void> {
  let number = 0;
  for await (const line of createInterface(results)) {
    if (!legacyRecords.isResultOf(number++, line)) throw new Error(`Line ${number} is ${line}`);
  }
  if (number !== lines) throw new Error(`There are ${number} results for ${lines} lines.`);
}

function* records(count: number): Generator<string> {
  for (let number = 0; number < count; number++) yield `${legacyRecords.record(number)}\n`;
}

/** A module that writes down the peak of its process. The kernel's own figure would include that of the parent. */
function peakRecorder(file: string): string {
  const code = `
    import { writeFileSync } from 'node:fs';
    import { isMainThread } from 'node:worker_threads';
    if (isMainThread) {
      let peak = 0;
      setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 20).unref();
      process.on('exit', () => writeFileSync(${JSON.stringify(file)}, String(peak)));
    }`;
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

export async function benchBulk(): Promise<Report> {
  const folder = mkdtempSync(join(tmpdir(), 'smelter-bench-'));
  const inputOf = (lines: number): string => join(folder, `${lines}.ndjson`);
  const rows: string[][] = [];
  const targets: Target[] = [];
  try {
    for (const lines of sizes) await pipeline(records(lines), createWriteStream(inputOf(lines)));
    for (const [name, door] of Object.entries({ 'Command line': commandLine, HTTP: http })) {
      const peaks = [];
      for (const lines of sizes) {
        const file = join(folder, `${name}-${lines}`);
        const node = ['--import', peakRecorder(file), installedPath('dist/code/cli.js')];
        const milliseconds = await door(node, inputOf(lines), lines);
        const peak = Number(readFileSync(file, 'utf8'));
        peaks.push(peak);
        rows.push([name, rounded(lines), rounded((1000 * lines) / milliseconds), megabytes(peak)]);
      }
      const [small = NaN, large = NaN] = peaks;
      targets.push(atMost(`${name}, a million lines to a tenth of them: memory`, 1.5, large / small));
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return { text: table(['NDJSON by', 'Lines', 'Lines a second', 'Peak memory'], rows), targets };
}
