import { Command } from 'commander';
import { storeSettings } from '../settings/store-settings.js';
import { addSettings, readSettings } from './setting-options.js';

export function backupCommand(): Command {
  const command = new Command('backup')
    .description('Copy the store as it is at one moment, also while the server runs.')
    .argument('<FOLDER>', 'where the copy goes; to restore it, serve with --data FOLDER')
    .addHelpText('after', '\nExample:\n  smelter backup --data data backups/monday')
    .action(async (folder: string) => {
      const { backUp } = await import('../store/copy.js');
      console.log(await backUp(await readSettings(command, storeSettings), folder));
    });
  return addSettings(command, storeSettings);
}
