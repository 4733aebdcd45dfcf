import { showDialog } from './dialogs.js';
import { byId, create, span } from './elements.js';

export interface Choice<Value> {
  readonly title: string;
  readonly detail: string;
  readonly value: Value;
}

/** Lets the user choose from a list that typing narrows. `ifNone` stands in an empty one. */
export async function pick<Value>(
  title: string,
  choices: readonly Choice<Value>[],
  ifNone = '',
): Promise<Value | undefined> {
  const dialog = byId<HTMLDialogElement>('picker');
  const filter = byId<HTMLInputElement>('picker-filter');
  const list = byId('picker-list');
  let chosen: Value | undefined;
  const buttonOf = ({ title, detail, value }: Choice<Value>): HTMLButtonElement => {
    const onclick = (): void => {
      chosen = value;
      dialog.close();
    };
    return create('button', { type: 'button', onclick }, span('title', title), span('detail', detail));
  };
  const fill = (): void => {
    const words = filter.value.toLowerCase().split(/\s+/);
    const fitting = choices.filter((one) =>
      words.every((word) => `${one.title} ${one.detail}`.toLowerCase().includes(word)),
    );
    const none = create('p', {}, choices.length ? 'Nothing matches.' : ifNone);
    list.replaceChildren(...(fitting.length ? fitting.map(buttonOf) : [none]));
  };
  dialog.onkeydown = (event) => {
    const stops: HTMLElement[] = [filter, ...list.querySelectorAll('button')];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
    else if (event.key === 'Enter' && event.target === filter) stops[1]?.click();
    else return;
    event.preventDefault();
  };
  Object.assign(filter, { value: '', oninput: fill });
  byId('picker-title').textContent = title;
  fill();
  await showDialog('picker');
  return chosen;
}
