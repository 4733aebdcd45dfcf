import { failure, SmelterError } from '../model/issue.js';
import { didYouMean } from '../model/suggestion.js';
import type { Setting, SettingsTable, ValuesOf } from './setting.js';
import { serverSettings } from './settings.js';

/** One place that settings come from. */
export interface SettingsSource {
  get(key: string, setting: Setting<unknown, unknown>): unknown;
  /** The setting as the user wrote it there. */
  nameOf(key: string): string;
  /** Where relative paths start, if not in the working folder. */
  readonly folder?: string;
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function variableOf(key: string): string {
  return `SMELTER_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

export function environmentSource(environment: NodeJS.ProcessEnv): SettingsSource {
  return {
    nameOf: variableOf,
    get(key, { repeats }) {
      const value = environment[variableOf(key)] || undefined;
      return repeats ? value?.split(',').flatMap((item) => item.trim() || []) : value;
    },
  };
}

/** Keys are written `basePath` or `base-path`. A misspelt one is refused, since it could leave a server open. */
export function objectSource(values: object, place: string, folder?: string): SettingsSource {
  const byKey = new Map<string, unknown>();
  for (const [written, value] of Object.entries(values)) {
    const key = written.replace(/[-_]([a-z])/g, (_, letter: string) => letter.toUpperCase());
    if (!Object.hasOwn(serverSettings, key)) {
      throw failure('usage', `"${written}" in ${place} is no setting.${didYouMean(key, Object.keys(serverSettings))}`);
    }
    byKey.set(key, value ?? undefined);
  }
  return { folder, get: (key) => byKey.get(key), nameOf: (key) => `"${key}" in ${place}` };
}

/** Each setting from the first source that has it, or else its default. */
export function resolveSettings<Table extends SettingsTable>(
  table: Table,
  sources: readonly SettingsSource[] = [],
): ValuesOf<Table> {
  const entries = Object.entries(table).map(([key, setting]) => [key, resolveOne(key, setting, sources)]);
  return Object.fromEntries(entries) as ValuesOf<Table>;
}

function resolveOne(key: string, setting: Setting<unknown, unknown>, sources: readonly SettingsSource[]): unknown {
  const source = sources.find((one) => one.get(key, setting) !== undefined);
  if (!source) return setting.read(setting.fallback);
  try {
    return setting.read(source.get(key, setting), source.folder);
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    const problem = error.issues[0]?.message ?? '';
    throw failure('usage', `${source.nameOf(key)}${problem.startsWith('must') ? '' : ':'} ${problem}`);
  }
}
