import { counted } from '../../model/counted.js';
import { store, type Conflict } from '../api/store.js';
import { agree } from '../view/dialogs.js';
import { notify } from '../view/notice.js';
import { readSettings } from '../view/settings-form.js';
import type { Workspace } from '../workspace.js';

function mayOverwrite(conflict: Conflict, canonical: string): Promise<boolean> {
  const effect = 'Overwriting makes yours the current version, and the other stays in its history.';
  return conflict === 'changed'
    ? agree('Changed on the server', `${canonical} was changed after you opened it. ${effect}`, 'Overwrite')
    : agree('Stored already', `${canonical} is stored already. ${effect} To keep both, change the URL.`, 'Overwrite');
}

/** Stores every tab of the map pane, and the map last, so that it runs as soon as it is stored. */
export async function save({ client, map }: Workspace): Promise<void> {
  const { base } = readSettings();
  const [main, ...definitions] = map.files;
  if (!main?.text.trim()) return notify('There is no map to save.', 'warning');
  const due = [...definitions, main].filter(({ isEdited, stored }) => isEdited || stored?.base !== base);
  const warnings: string[] = [];
  for (const file of due.length ? due : [main]) {
    const notSaved = `${file === main ? 'The map' : file.name} was not saved.`;
    const saved = await store(client, base, file, mayOverwrite).catch((error: Error) => {
      error.message = `${notSaved} ${error.message}`;
      throw error;
    });
    if (!saved) return notify(notSaved, 'warning');
    map.markSaved(file, saved.stored);
    warnings.push(...saved.warnings);
  }
  const others = definitions.length ? `, with ${counted(definitions.length, 'definition')}` : '';
  const done = `Saved as ${base}/StructureMap/${map.files[0]?.stored?.id}${others}.`;
  notify([done, ...warnings].join('\n'), warnings.length ? 'warning' : 'done');
}
