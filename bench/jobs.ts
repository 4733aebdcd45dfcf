import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { table } from '../conformance/table.js';
import { installedPath } from '../server/model/installation.js';
import { rounded, withSpread, type Report } from './part.js';
import { figureOf, millisecondsFor } from './rounds.js';
import { startServer } from './server-process.js';
import { legacyRecords } from './workloads/legacy-records.js';

const backlog = 5000;
const warmUp = 1000;
const singles = 200;
const headers = { 'content-type': 'application/json', prefer: 'respond-async' };

async function submit(url: string, amount: number): Promise<void> {
  const { non2xx, errors } = await autocannon({
    url: url + legacyRecords.path,
    method: 'POST',
    headers: { ...headers, 'idempotency-key': '[<id>]' },
    idReplacement: true,
    body: legacyRecords.record(0),
    connections: 16,
    amount,
    // It looks whether it has finished only this often, in milliseconds.
    sampleInt: 20,
  });
  if (non2xx || errors) throw new Error(`${non2xx + errors} jobs were not accepted.`);
}

/** Waits until at most so many jobs are unfinished, and gives their number. */
async function drainedTo(url: string, most: number): Promise<number> {
  for (;;) {
    const metrics = await (await fetch(`${url}/metrics`)).text();
    const left = [...metrics.matchAll(/^smelter_jobs\S* (\d+)/gm)].reduce((sum, [, count]) => sum + Number(count), 0);
    if (/state="FAILED"} [1-9]/.test(metrics)) throw new Error('Jobs have failed.');
    if (left <= most) return left;
    await sleep(100);
  }
}

async function runOne(url: string, number: number): Promise<void> {
  const accepted = await fetch(url + legacyRecords.path, {
    method: 'POST',
    headers,
    body: legacyRecords.record(number),
  });
  await accepted.text();
  for (;;) {
    const reply = await fetch(accepted.headers.get('content-location') ?? '');
    const text = await reply.text();
    if (legacyRecords.isResultOf(number, text)) return;
    if (reply.status !== 202) throw new Error(`A job gave ${text}`);
  }
}

/** Accepting and running are timed apart, since servers and workers are sized apart. */
async function measure(store: readonly string[]): Promise<string[]> {
  const flags = [...store, '--load', legacyRecords.map];
  const acceptor = await startServer([...flags, '--no-jobs']);
  const accepting = await submit(acceptor.url, warmUp)
    .then(() => millisecondsFor(() => submit(acceptor.url, backlog)))
    .finally(acceptor.stop);

  const { url, stop } = await startServer(flags);
  try {
    const left = await drainedTo(url, backlog);
    const running = await millisecondsFor(() => drainedTo(url, 0));
    const latencies = [];
    for (let number = 0; number < singles; number++) latencies.push(await millisecondsFor(() => runOne(url, number)));
    return [rounded((1000 * backlog) / accepting), rounded((1000 * left) / running), withSpread(figureOf(latencies))];
  } finally {
    await stop();
  }
}

async function onPostgres(folder: string): Promise<string[]> {
  const cluster = (command: string): string =>
    execFileSync(installedPath('.ci/postgres'), [command, folder], { encoding: 'utf8' }).trim();
  let url;
  try {
    url = cluster('start');
  } catch {
    return ['not measured'];
  }
  return measure(['--database', url]).finally(() => cluster('stop'));
}

export async function benchJobs(): Promise<Report> {
  const [sqlite = '', postgres = ''] = ['sqlite', 'postgres'].map((name) =>
    mkdtempSync(join(tmpdir(), `smelter-${name}-`)),
  );
  try {
    const rows = [
      ['SQLite', ...(await measure(['--data', sqlite]))],
      ['PostgreSQL', ...(await onPostgres(postgres))],
    ];
    const head = ['One process on', 'Accepted a second', 'Run a second', 'One job, request to result'];
    return { text: table(head, rows), targets: [] };
  } finally {
    for (const folder of [sqlite, postgres]) rmSync(folder, { recursive: true, force: true });
  }
}
