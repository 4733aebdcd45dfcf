import { curlCommand } from '../api/curl.js';
import { transformRequest } from '../api/operations.js';
import { showDialog } from '../view/dialogs.js';
import { byId } from '../view/elements.js';
import { notify } from '../view/notice.js';
import type { Workspace } from '../workspace.js';

async function copy(text: string, done: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    notify(done);
  } catch {
    // A page that came by plain HTTP from another machine has no clipboard.
    const field = Object.assign(byId<HTMLTextAreaElement>('copy-text'), { value: text });
    const closed = showDialog('copy');
    field.select();
    await closed;
    field.value = '';
  }
}

export function copyCurl(workspace: Workspace): Promise<void> {
  const needsCredential = workspace.client.credential !== '';
  const command = curlCommand(transformRequest(workspace.work()), location.href, needsCredential);
  const advice = needsCredential ? ' Set TOKEN to your credential.' : '';
  return copy(command, `Copied the request, with the map and the source in it.${advice}`);
}

export function copyResult({ result }: Workspace): Promise<void> {
  return copy(result.editor.text, 'Copied the result.');
}
