import { byId } from './elements.js';

/** Whether the dialog was left by its main button. */
export function showDialog(id: string): Promise<boolean> {
  const dialog = byId<HTMLDialogElement>(id);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes'), { once: true });
  });
}

export function isDialogOpen(): boolean {
  return document.querySelector('dialog[open]') !== null;
}

export function agree(title: string, consequence: string, action: string): Promise<boolean> {
  byId('question-title').textContent = title;
  byId('question-text').textContent = consequence;
  byId('question-yes').textContent = action;
  return showDialog('question');
}

export function wireDialogs(): void {
  for (const button of document.querySelectorAll('dialog .cancel')) {
    button.addEventListener('click', () => button.closest('dialog')?.close());
  }
}
