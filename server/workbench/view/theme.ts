import { keep, kept } from '../browser-storage.js';
import { byId } from './elements.js';

/** The page follows the system, until the user asks for the other theme. */
export function wireTheme(): void {
  const { style } = document.documentElement;
  style.colorScheme = String(kept('theme') ?? '');
  byId('theme').onclick = () => {
    const opposite = matchMedia('(prefers-color-scheme: dark)').matches ? 'light' : 'dark';
    style.colorScheme = style.colorScheme === opposite ? '' : opposite;
    keep('theme', style.colorScheme);
  };
}
