import { Refusal } from '../api/client.js';
import { indentJson } from '../text/indent-json.js';
import { showDialog } from '../view/dialogs.js';
import { notify } from '../view/notice.js';
import type { Workspace } from '../workspace.js';
import { copyCurl, copyResult } from './copy.js';
import { askForCredential } from './credential.js';
import { chooseFiles, download, openFiles, type Purpose } from './files.js';
import { openExample, openNew, openStored } from './open.js';
import { save } from './save.js';

export type Command = (workspace: Workspace) => unknown;

function openChosen(purpose: Purpose): Command {
  return async (workspace) => openFiles(workspace, await chooseFiles(), purpose);
}

/** By the `data-command` of their buttons. */
export const commands: Readonly<Record<string, Command>> = {
  new: openNew,
  examples: openExample,
  open: openStored,
  save,
  download,
  indent: ({ source: { current } }) => current?.show(indentJson(current.text)),
  'source-file': openChosen('source'),
  'map-file': openChosen('map'),
  'definition-file': openChosen('definition'),
  'copy-curl': copyCurl,
  'copy-result': copyResult,
  credential: askForCredential,
  options: () => showDialog('options'),
  help: () => showDialog('help'),
};

/** Tells the user why a command failed. If it lacked a credential, it asks for one and tries again. */
export async function perform(command: Command, workspace: Workspace): Promise<void> {
  try {
    await command(workspace);
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 401)) notify((error as Error).message, 'error');
    else if (await askForCredential(workspace)) await perform(command, workspace);
  }
}
