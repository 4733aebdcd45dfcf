import { Command } from 'commander';
import { serverSettings } from '../settings/settings.js';
import { addSettings, readSettings } from './setting-options.js';
import { stopSignal } from './stop-signal.js';

const help = `
Each flag is also an environment variable (--base-path is SMELTER_BASE_PATH) and a key of the config file (basePath).

Example:
  smelter serve --port 9000 --load maps/`;

async function serve(command: Command): Promise<void> {
  const settings = await readSettings(command, serverSettings);
  const { startServer } = await import('../http/server.js');
  const server = await startServer(settings);
  const stop = stopSignal();
  console.log(`Smelter is listening on ${server.url}`);
  await stop;
  await server.close();
}

export function serveCommand(): Command {
  const command = new Command('serve').description('Run the FHIR server.').addHelpText('after', help);
  return addSettings(command, serverSettings).action(() => serve(command));
}
