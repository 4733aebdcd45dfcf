import { byId } from './elements.js';

const shownFor = { done: 4000, warning: 12_000, error: 12_000 };
let timer: ReturnType<typeof setTimeout> | undefined;

/** A message that goes away by itself. */
export function notify(text: string, tone: keyof typeof shownFor = 'done'): void {
  const notice = Object.assign(byId('notice'), { textContent: text, className: tone });
  clearTimeout(timer);
  timer = setTimeout(() => (notice.textContent = ''), shownFor[tone]);
}
