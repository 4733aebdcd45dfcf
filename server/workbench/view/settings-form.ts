import type { Settings } from '../work.js';
import { byId } from './elements.js';

const names = ['base', 'format', 'group', 'profile', 'dialect'] as const satisfies (keyof Settings)[];

/** The controls stand in several places of the page, and all belong to this form. */
function control(name: keyof Settings): { value: string } {
  return byId<HTMLFormElement>('settings').elements.namedItem(name) as { value: string };
}

export function readSettings(): Settings {
  return Object.fromEntries(names.map((name) => [name, control(name).value.trim()])) as unknown as Settings;
}

export function writeSettings(settings: Partial<Settings>): void {
  for (const name of names) control(name).value = settings[name] ?? control(name).value;
}

export function watchSettings(onChange: () => void): void {
  for (const element of byId<HTMLFormElement>('settings').elements) element.addEventListener('input', onChange);
}

/** An option that is set changes every run, so it must not be out of sight. */
export function showOptionCount({ group, profile, dialect }: Settings): void {
  byId('option-count').textContent = String([group, profile, dialect].filter(Boolean).length || '');
}
