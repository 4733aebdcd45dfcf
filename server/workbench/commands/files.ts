import { asFml } from '../api/store.js';
import { decodeFile } from '../text/decode-file.js';
import { mainMap } from '../text/main-map.js';
import { definitionTypeOf, syntaxOf } from '../text/recognise.js';
import { create } from '../view/elements.js';
import { notify } from '../view/notice.js';
import { readSettings } from '../view/settings-form.js';
import { mapName, type NamedText } from '../work.js';
import type { Workspace } from '../workspace.js';
import { mayReplace } from './open.js';

/** What files were given as: by the pane that they were dropped on, or the button that chose them. */
export type Purpose = 'source' | 'map' | 'definition';

async function read(file: File): Promise<NamedText> {
  const text = decodeFile(file.name, new Uint8Array(await file.arrayBuffer()));
  if (syntaxOf(text) === 'fml' && !definitionTypeOf(text)) throw new Error(`${file.name} is not JSON, XML or FML.`);
  // The page's own texts have names without a dot.
  return { name: file.name.includes('.') ? file.name : `${file.name}.${syntaxOf(text)}`, text };
}

/** Each file goes where its content belongs, so data never ends in the map pane, which is kept. */
export async function openFiles(workspace: Workspace, files: readonly File[], purpose: Purpose): Promise<void> {
  const texts = await Promise.all(files.map(read));
  // A definition may itself be what a map converts.
  const sources = texts.filter(({ text }) =>
    purpose === 'source' ? syntaxOf(text) !== 'fml' : !definitionTypeOf(text),
  );
  const others = texts.filter((one) => !sources.includes(one));
  const map = purpose === 'definition' ? undefined : mainMap(others);
  if (map) {
    const text = await asFml(workspace.client, readSettings().base, map.text);
    if (!(await mayReplace(workspace, false))) return;
    workspace.open([{ name: mapName, text }, ...workspace.map.files.slice(1)]);
  }
  for (const definition of others) if (definition !== map) workspace.map.add(definition);
  fillSources(workspace, sources);
}

/** From the tab that is shown onwards. */
function fillSources({ source: { editors, current } }: Workspace, sources: readonly NamedText[]): void {
  const free = editors.slice(editors.findIndex((editor) => editor === current));
  sources.forEach(({ text }, position) => free[position]?.show(text));
  const left = sources.slice(free.length).map(({ name }) => name);
  if (left.length) notify(`The map has no further source input for ${left.join(', ')}.`, 'warning');
}

export function chooseFiles(): Promise<File[]> {
  return new Promise((resolve) => {
    const input = create('input', { type: 'file', multiple: true });
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}

/** The tab of the map pane that is shown. */
export function download({ map: { current } }: Workspace): void {
  if (!current) return;
  const { name, text } = current;
  const ownName = /^\/\/\/\s*name\s*=\s*['"]([\w-]+)/m.exec(text)?.[1] ?? name;
  const href = URL.createObjectURL(new Blob([text]));
  create('a', { href, download: name === mapName ? `${ownName}.${syntaxOf(text)}` : name }).click();
  URL.revokeObjectURL(href);
}
