import { Command } from 'commander';
import { failure } from '../model/issue.js';
import { text } from '../settings/setting.js';
import { storeSettings } from '../settings/store-settings.js';
import { addSettings, readSettings } from './setting-options.js';

const settings = { ...storeSettings, database: text('URL', 'the postgres:// URL of the database to fill') };

export function copyStoreCommand(): Command {
  const command = new Command('copy-store')
    .description('Copy a SQLite store, with its history, packages, jobs and links, into an empty PostgreSQL database.')
    .addHelpText('after', '\nExample:\n  smelter copy-store --data data --database postgres://smelter@db/smelter')
    .action(async () => {
      const { data, database } = await readSettings(command, settings);
      if (!database) throw failure('usage', 'Name the PostgreSQL database to fill, with --database postgres://...');
      const { copyToPostgres } = await import('../store/copy.js');
      for (const [table, rows] of await copyToPostgres({ data, database })) console.log(`${table}: ${rows} rows`);
    });
  return addSettings(command, settings);
}
