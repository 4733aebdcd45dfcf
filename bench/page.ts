import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { installedPath } from '../server/model/installation.js';
import type { Report } from './part.js';

/** Puts a part's figures between its two comments in the manual, and leaves those of the other parts. */
export async function writeToPage(part: string, text: string, chart?: Report['chart']): Promise<void> {
  const filepath = installedPath('docs/performance.md');
  const page = readFileSync(filepath, 'utf8');
  const section = new RegExp(`(?<=<!-- ${part} -->)[^]*(?=<!-- /${part} -->)`);
  if (!section.test(page)) throw new Error(`${filepath} has no place for the part "${part}".`);
  const filled = page.replace(section, () => `\n\n${text}\n\n`);
  writeFileSync(filepath, await format(filled, { ...(await resolveConfig(filepath)), filepath }));
  if (chart) writeFileSync(installedPath('docs/performance.svg'), chart);
}
