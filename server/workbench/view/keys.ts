import { isDialogOpen } from './dialogs.js';
import { byId } from './elements.js';
import type { Pane } from './pane.js';

/** Ctrl or Cmd with a letter presses the button that names it in `aria-keyshortcuts`. F6 goes round the page. */
export function wireKeys(panes: readonly Pane[]): void {
  addEventListener('keydown', (event) => {
    const { key, ctrlKey, metaKey, shiftKey, altKey } = event;
    if (isDialogOpen()) return;
    const isShortcut = (ctrlKey || metaKey) && !shiftKey && !altKey && /^[a-z]$/i.test(key);
    const button = isShortcut && document.querySelector<HTMLElement>(`[aria-keyshortcuts="Control+${key}" i]`);
    if (button) button.click();
    else if (key === 'F6') moveFocus(panes, shiftKey ? -1 : 1);
    else return;
    event.preventDefault();
  });
}

function moveFocus(panes: readonly Pane[], step: number): void {
  const firstButtonOf = (id: string): HTMLElement | null => byId(id).querySelector('button');
  const stops = [
    { region: byId('toolbar'), target: firstButtonOf('toolbar') },
    ...panes.map(({ id, current }) => ({ region: byId(id), target: current })),
    { region: byId('problems'), target: firstButtonOf('problems') },
  ].filter(({ target }) => target);
  const now = stops.findIndex(({ region }) => region.contains(document.activeElement));
  stops.at((Math.max(now, 0) + step) % stops.length)?.target?.focus();
}
