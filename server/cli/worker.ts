import { Command } from 'commander';
import { failure } from '../model/issue.js';
import { runtimeSettings } from '../settings/settings.js';
import { addSettings, readSettings } from './setting-options.js';
import { stopSignal } from './stop-signal.js';

async function work(command: Command): Promise<void> {
  const settings = await readSettings(command, runtimeSettings);
  if (!settings.database)
    throw failure('usage', 'A worker needs --database. On SQLite, the server runs the jobs itself.');
  const [{ openRuntime }, { startJobs }] = await Promise.all([
    import('../workers/runtime.js'),
    import('../linking/service.js'),
  ]);
  const runtime = await openRuntime(settings);
  try {
    // One config file can then serve both: servers that only accept jobs, and the workers that run them.
    const jobs = await startJobs({ ...runtime, settings: { ...settings, noJobs: false } });
    const stop = stopSignal();
    console.log('Smelter is waiting for jobs');
    await stop;
    await jobs.close();
  } finally {
    await runtime.close();
  }
}

export function workerCommand(): Command {
  const command = new Command('worker')
    .description('Run the jobs of the servers that share a PostgreSQL database.')
    .addHelpText('after', '\nExample:\n  smelter worker --database postgres://smelter@db/smelter');
  return addSettings(command, runtimeSettings).action(() => work(command));
}
