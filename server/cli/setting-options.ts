import { dirname } from 'node:path';
import { Option, type Command } from 'commander';
import { failure } from '../model/issue.js';
import { isJsonObject } from '../model/json.js';
import { locator } from '../model/location.js';
import {
  environmentSource,
  flagOf,
  objectSource,
  resolveSettings,
  variableOf,
  type SettingsSource,
} from '../settings/resolve.js';
import type { SettingsTable, ValuesOf } from '../settings/setting.js';
import { readInput } from './files.js';

/** Gives the command a flag for each setting of the table, and `--config`. */
export function addSettings(command: Command, table: SettingsTable): Command {
  for (const [key, { argument, description, fallback, repeats }] of Object.entries(table)) {
    const note = repeats ? ' (repeatable)' : fallback === undefined ? '' : ` (default: ${String(fallback)})`;
    const option = new Option(argument ? `${flagOf(key)} <${argument}>` : flagOf(key), description + note);
    if (repeats) option.argParser((value: string, earlier: string[] = []) => [...earlier, value]);
    command.addOption(option);
  }
  if (command.options.some(({ long }) => long === '--config')) return command;
  return command.option('--config <FILE>', 'a JSON or YAML file of settings');
}

/** A flag wins over an environment variable, and that over the config file. */
export async function readSettings<Table extends SettingsTable>(
  command: Command,
  table: Table,
): Promise<ValuesOf<Table>> {
  const file = command.opts<{ config?: string }>().config ?? process.env[variableOf('config')];
  const config = file ? [await configSource(file)] : [];
  return resolveSettings(table, [flagSource(command), environmentSource(process.env), ...config]);
}

function flagSource(command: Command): SettingsSource {
  return {
    nameOf: flagOf,
    get(key) {
      const option = command.options.find(({ long }) => long === flagOf(key));
      if (!option || command.getOptionValueSource(option.attributeName()) !== 'cli') return undefined;
      // Commander takes `--no-auth` for "auth is false".
      return option.negate || command.getOptionValue(option.attributeName());
    },
  };
}

async function configSource(file: string): Promise<SettingsSource> {
  const { data } = await readInput(file);
  const text = Buffer.from(data)
    .toString()
    .replace(/^\uFEFF/, '');
  const { parseDocument } = await import('yaml');
  const document = parseDocument(text, { prettyErrors: false });
  const [error] = document.errors;
  if (error) {
    // The line itself is left out, since it may hold a secret.
    const { line, column } = locator(text)({ start: error.pos[0], end: error.pos[1] });
    throw failure('usage', `${file} is not valid JSON or YAML at line ${line}, column ${column}: ${error.message}.`);
  }
  const values: unknown = document.toJS() ?? {};
  if (!isJsonObject(values)) throw failure('usage', `${file} must hold an object of settings, such as {"port": 8080}.`);
  return objectSource(values, file, dirname(file));
}
