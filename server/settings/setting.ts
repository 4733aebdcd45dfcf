import { resolve } from 'node:path';
import { failure } from '../model/issue.js';

/** One row of a settings table. Its key, `maxBodySize`, gives the flag `--max-body-size` and `SMELTER_MAX_BODY_SIZE`. */
export interface Setting<Value, Input = Value> {
  /** What the flag takes, for help. A switch takes nothing. */
  readonly argument?: string;
  readonly description: string;
  /** The default, as a user would write it. */
  readonly fallback?: Input;
  /** The flag may be repeated, and the variable holds a list with commas. */
  readonly repeats?: boolean;
  /** Reads text from a flag or a variable, or a value from a config file in `folder`, or nothing. */
  read(given: unknown, folder?: string): Value;
}

export type SettingsTable = Readonly<Record<string, Setting<unknown, unknown>>>;

export type ValuesOf<Table extends SettingsTable> = { readonly [Key in keyof Table]: ReturnType<Table[Key]['read']> };

export type InputsOf<Table extends SettingsTable> = { readonly [Key in keyof Table]?: Table[Key]['fallback'] };

/** Refuses a value. Whoever resolves the settings puts the setting's name in front. */
export function refuse(expected: string, given?: unknown): never {
  throw failure('usage', `must be ${expected}${given === undefined ? '' : `, not ${JSON.stringify(given)}`}.`);
}

export function toggle(description: string): Setting<boolean> {
  const read = (given: unknown = false): boolean => {
    const word = String(given).toLowerCase();
    if (['true', '1', 'yes', 'on'].includes(word)) return true;
    return ['false', '0', 'no', 'off'].includes(word) ? false : refuse('true or false', given);
  };
  return { description, read };
}

function readText(given: unknown): string {
  return typeof given === 'string' && given !== '' ? given : refuse('some text');
}

export function text(argument: string, description: string): Setting<string | undefined>;
export function text(argument: string, description: string, fallback: string): Setting<string>;
export function text(argument: string, description: string, fallback?: string): Setting<string | undefined> {
  return { argument, description, fallback, read: (given) => (given === undefined ? given : readText(given)) };
}

/** In a config file, a relative path starts from the file's folder. */
export function readPath(given: unknown, folder?: string): string {
  return folder === undefined ? readText(given) : resolve(folder, readText(given));
}

export function path(argument: string, description: string): Setting<string | undefined>;
export function path(argument: string, description: string, fallback: string): Setting<string>;
export function path(argument: string, description: string, fallback?: string): Setting<string | undefined> {
  const read = (given: unknown, folder?: string): string | undefined =>
    given === undefined ? given : readPath(given, folder);
  return { argument, description, fallback, read };
}

/** An HTTP or HTTPS URL, as it was written. */
export function url(description: string): Setting<string | undefined> {
  const read = (given: unknown): string | undefined => {
    if (given === undefined) return given;
    const address = readText(given);
    return /^https?:\/\//i.test(address) && URL.canParse(address) ? address : refuse('an http or https URL');
  };
  return { argument: 'URL', description, read };
}

export function choice<const Word extends string>(
  words: readonly Word[],
  description: string,
  fallback: NoInfer<Word>,
): Setting<Word> {
  const read = (given: unknown): Word =>
    words.find((word) => word === given) ?? refuse(`one of ${words.join(', ')}`, given);
  return { argument: words.join('|'), description, fallback, read };
}

export function count(description: string, fallback: number, least = 1, most = Infinity): Setting<number> {
  const read = (given: unknown): number => {
    const number = /^\d+$/.test(String(given)) ? Number(given) : NaN;
    if (number >= least && number <= most) return number;
    return refuse(`a whole number from ${least}${most === Infinity ? '' : ` to ${most}`}`, given);
  };
  return { argument: 'N', description, fallback, read };
}

export function list<Item = string, Input = string>(
  argument: string,
  description: string,
  readItem: (given: unknown, folder?: string) => Item = readText as () => Item,
): Setting<readonly Item[], readonly Input[]> {
  const read = (given: unknown = [], folder?: string): Item[] => [given].flat().map((item) => readItem(item, folder));
  return { argument, description, repeats: true, read };
}

const byteUnits = { GB: 2 ** 30, MB: 2 ** 20, KB: 2 ** 10, B: 1 };
const timeUnits = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 };

function readAmount(given: unknown, units: Record<string, number>, plainUnit: string): number | undefined {
  const [, number, unit] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/i.exec(String(given)) ?? [];
  const factor = Object.entries(units).find(([name]) => name.toLowerCase() === (unit || plainUnit).toLowerCase())?.[1];
  return Math.round(Number(number) * (factor ?? NaN)) || undefined;
}

function showAmount(amount: number, units: Record<string, number>): string {
  const [unit, factor] = Object.entries(units).find(([, each]) => amount % each === 0) ?? ['', 1];
  return `${amount / factor} ${unit}`;
}

/** In bytes. */
export function size(description: string, fallback: string): Setting<number, number | string> {
  const read = (given: unknown): number =>
    readAmount(given, byteUnits, 'B') ?? refuse('a size such as 500KB, 100MB or 2GB', given);
  return { argument: 'SIZE', description, fallback, read };
}

/** In milliseconds. A user's number without a unit means seconds. */
export function duration(description: string, fallback: string): Setting<number, number | string> {
  const read = (given: unknown): number =>
    readAmount(given, timeUnits, 's') ?? refuse('a time such as 500ms, 30s, 5m, 12h or 7d', given);
  return { argument: 'TIME', description, fallback, read };
}

/** A duration for a timer. Node fires one of more than 24.8 days at once. */
export function timeout(description: string, fallback: string): Setting<number, number | string> {
  const setting = duration(description, fallback);
  const read = (given: unknown): number => {
    const milliseconds = setting.read(given);
    return milliseconds <= 24 * timeUnits.d ? milliseconds : refuse('at most 24d', given);
  };
  return { ...setting, read };
}

export function showSize(bytes: number): string {
  return showAmount(bytes, byteUnits);
}

export function showDuration(milliseconds: number): string {
  return showAmount(milliseconds, timeUnits);
}
