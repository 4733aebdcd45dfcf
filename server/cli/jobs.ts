import { existsSync } from 'node:fs';
import { Command } from 'commander';
import type { Ledger } from '../jobs/job.js';
import type { JobSummary } from '../jobs/records.js';
import { parseJobState } from '../jobs/states.js';
import { failure, SmelterError } from '../model/issue.js';
import { jobSettings } from '../settings/job-settings.js';
import { resolveSettings } from '../settings/resolve.js';
import { storeSettings } from '../settings/store-settings.js';
import { addSettings, readSettings } from './setting-options.js';

async function withLedger(command: Command, work: (ledger: Ledger) => Promise<void>): Promise<void> {
  const place = await readSettings(command, storeSettings);
  const [{ openStore }, { sqliteFile }, { openLedger }, { createLog }] = await Promise.all([
    import('../store/store.js'),
    import('../store/sqlite.js'),
    import('../jobs/ledger.js'),
    import('../workers/log.js'),
  ]);
  if (!place.database && !existsSync(sqliteFile(place.data))) {
    throw failure('usage', `There is no database in ${place.data}. Name the server's with --data or --database.`);
  }
  const store = await openStore(place);
  try {
    const ledger = await openLedger(store, { ...resolveSettings(jobSettings), ...place }, createLog('silent'));
    await work(ledger).finally(() => ledger.queue.close());
  } finally {
    await store.close();
  }
}

function tableOf(jobs: readonly JobSummary[]): string {
  const columns = ['id', 'kind', 'state', 'attempts', 'client', 'created', 'reason'] as const;
  const rows = [
    columns.map((name) => name.toUpperCase()),
    ...jobs.map((job) => columns.map((name) => `${job[name] ?? ''}`)),
  ];
  const widths = columns.map((_, index) => rows.reduce((width, row) => Math.max(width, row[index]?.length ?? 0), 0));
  return rows
    .map((row) =>
      row
        .map((cell, index) => cell.padEnd(widths[index] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

function list(
  flags: { state?: string; client?: string; limit: string; json?: boolean },
  command: Command,
): Promise<void> {
  if (!/^\d{1,9}$/.test(flags.limit)) throw failure('usage', '--limit must be a whole number.');
  const filter = { client: flags.client, state: flags.state === undefined ? undefined : parseJobState(flags.state) };
  return withLedger(command, async ({ db }) => {
    const { listJobs } = await import('../jobs/records.js');
    const jobs = await listJobs(db, filter, Number(flags.limit));
    console.log(flags.json ? JSON.stringify(jobs, null, 2) : tableOf(jobs));
  });
}

function retry(ids: string[], { all = false }: { all?: boolean }, command: Command): Promise<void> {
  if (all === ids.length > 0) throw failure('usage', 'Give the ids of the jobs to retry, or --all.');
  return withLedger(command, async (ledger) => {
    const { listJobs, retryJob } = await import('../jobs/records.js');
    const failed = all ? await listJobs(ledger.db, { state: 'FAILED' }, Number.MAX_SAFE_INTEGER) : [];
    for (const id of [...ids, ...failed.map((job) => job.id)]) {
      try {
        await retryJob(ledger, id, {});
        console.log(`Queued ${id}`);
      } catch (error) {
        if (!(error instanceof SmelterError) || error.kind === 'unavailable') throw error;
        console.error(error.message);
        process.exitCode = 1;
      }
    }
  });
}

const listExample = '\nExample:\n  smelter jobs list --state FAILED --data ./data';

export function jobsCommand(): Command {
  const listing = new Command('list')
    .description('List jobs, the newest first.')
    .option('--state <STATE>', 'only those in this state, such as FAILED')
    .option('--client <CLIENT>', "only this client's")
    .option('--limit <N>', 'how many at most', '100')
    .option('--json', 'print JSON')
    .addHelpText('after', listExample)
    .action(list);
  const retrying = new Command('retry')
    .description('Start FAILED jobs again.')
    .argument('[id...]')
    .option('--all', 'every FAILED job')
    .addHelpText('after', '\nExample:\n  smelter jobs retry --all --data ./data')
    .action(retry);
  return new Command('jobs')
    .description("List and retry a server's jobs.")
    .addCommand(addSettings(listing, storeSettings), { isDefault: true })
    .addCommand(addSettings(retrying, storeSettings))
    .addHelpText('after', listExample);
}
