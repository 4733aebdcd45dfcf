import { showDialog } from '../view/dialogs.js';
import { byId } from '../view/elements.js';
import type { Workspace } from '../workspace.js';

/** Whether the user gave one, or took the present one away. */
export async function askForCredential(workspace: Workspace): Promise<boolean> {
  const field = Object.assign(byId<HTMLInputElement>('credential-text'), { value: workspace.client.credential });
  const isGiven = await showDialog('credential');
  if (isGiven) {
    workspace.client.credential = field.value.trim().replace(/^Bearer +/i, '');
    byId('credential-button').classList.toggle('set', workspace.client.credential !== '');
    workspace.refresh();
  }
  field.value = '';
  return isGiven;
}
