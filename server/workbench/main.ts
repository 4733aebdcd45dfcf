import { Client } from './api/client.js';
import { openFiles } from './commands/files.js';
import { commands, perform } from './commands/index.js';
import { openAtStart } from './commands/open.js';
import { isDialogOpen, wireDialogs } from './view/dialogs.js';
import { watchDrops } from './view/drop.js';
import { wireKeys } from './view/keys.js';
import { wireSplitters } from './view/splitters.js';
import { wireTheme } from './view/theme.js';
import { Workspace } from './workspace.js';

const workspace = new Workspace(new Client());

wireTheme();
wireDialogs();
wireSplitters();
wireKeys(workspace.panes);

for (const button of document.querySelectorAll<HTMLElement>('[data-command]')) {
  const command = commands[button.dataset.command ?? ''];
  let isRunning = false;
  button.onclick = async () => {
    // A second save that overtook the first would conflict with it.
    if (!command || isRunning) return;
    isRunning = true;
    await perform(command, workspace);
    isRunning = false;
  };
}

watchDrops((files, paneId) => {
  if (!isDialogOpen())
    void perform(() => openFiles(workspace, files, paneId === 'source' ? 'source' : 'map'), workspace);
});

addEventListener('beforeunload', (event) => {
  if (workspace.isAtRisk()) event.preventDefault();
});

await perform(openAtStart, workspace);
