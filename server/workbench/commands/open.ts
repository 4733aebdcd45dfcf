import { defaultBase } from '../api/default-base.js';
import { canonicalOf, listMaps, readMap } from '../api/store.js';
import { keptDraft } from '../draft.js';
import { loadExamples, starter, type Example } from '../examples.js';
import { agree } from '../view/dialogs.js';
import { pick } from '../view/picker.js';
import { readSettings, writeSettings } from '../view/settings-form.js';
import { mapName } from '../work.js';
import type { Workspace } from '../workspace.js';

/** These belong to one map, and would make the next one fail. */
const noOptions = { group: '', profile: '', dialect: '' };

/** Asks before work is lost. */
export async function mayReplace(workspace: Workspace, withSource: boolean): Promise<boolean> {
  const losses = [
    ...(workspace.map.files.some(({ isEdited }) => isEdited) ? ['unsaved changes to the map'] : []),
    ...(withSource && workspace.hasOwnSource() ? ['source'] : []),
  ];
  return !losses.length || agree('Replace what is open?', `Your ${losses.join(' and your ')} will be lost.`, 'Replace');
}

async function startFrom(workspace: Workspace, example: Example): Promise<void> {
  if (!(await mayReplace(workspace, true))) return;
  writeSettings(noOptions);
  workspace.open([{ name: mapName, text: example.map }, ...example.definitions], example);
}

/** Opens the draft, or on a first visit the first example. */
export async function openAtStart(workspace: Workspace): Promise<void> {
  const draft = keptDraft();
  const examples = await loadExamples();
  if (draft) {
    writeSettings(draft.settings);
    const example = [starter, ...examples].find(({ title }) => title === draft.example);
    return workspace.open(draft.files, example);
  }
  writeSettings({ base: await defaultBase(workspace.client) });
  await startFrom(workspace, examples[0] ?? starter);
}

export async function openNew(workspace: Workspace): Promise<void> {
  await startFrom(workspace, starter);
  workspace.map.current?.focus();
}

export async function openExample(workspace: Workspace): Promise<void> {
  const choices = (await loadExamples()).map((value) => ({ title: value.title, detail: value.shows, value }));
  const example = await pick('Start from an example', choices);
  if (example) await startFrom(workspace, example);
}

export async function openStored(workspace: Workspace): Promise<void> {
  const { client } = workspace;
  const { base } = readSettings();
  const choices = (await listMaps(client, base)).map((value) => ({
    title: value.title ?? value.name ?? value.id,
    detail: canonicalOf(value),
    value,
  }));
  const release = base.toUpperCase();
  const map = await pick(`Open a map of ${release}`, choices, `The server has no ${release} map yet. Save stores one.`);
  if (!map || !(await mayReplace(workspace, false))) return;
  const file = await readMap(client, base, map);
  // A server that has loaded the examples lists their maps, and each needs its own source.
  const examples = workspace.hasOwnSource() ? [] : await loadExamples();
  const example = examples.find((one) => one.map.includes(`/// url = '${map.url}'`));
  writeSettings(noOptions);
  workspace.open([{ name: mapName, ...file }], example);
}
