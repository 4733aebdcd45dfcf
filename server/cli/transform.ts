import { existsSync } from 'node:fs';
import { Command, Option } from 'commander';
import type { Catalog } from '../catalog/catalog.js';
import { failure } from '../model/issue.js';
import { isCanonical, mapByUrl, mapInContent, type FoundMap } from '../pipeline/find-map.js';
import type { TransformOptions } from '../pipeline/request.js';
import { limitSettings, runLimitsOf } from '../settings/limit-settings.js';
import { addDefinitionOptions, openFromOptions, withFetched } from './definition-options.js';
import { printIssue, readInput, writeOutput } from './files.js';
import { readSettings } from './setting-options.js';

interface Flags extends Pick<TransformOptions, 'format' | 'group' | 'dialect' | 'validate' | 'profile' | 'explain'> {
  readonly out?: string;
  readonly ndjson?: boolean;
}

async function openMap(name: string, catalog: Catalog, command: Command): Promise<FoundMap> {
  if (isCanonical(name) && !existsSync(name)) {
    return mapByUrl(await withFetched(command, catalog, { kind: 'StructureMap', canonical: name }), name);
  }
  const found = mapInContent(catalog, await readInput(name));
  return { map: found.map, catalog: await withFetched(command, found.catalog, found.map) };
}

/** Standard input has no name to go by, so it is taken to be like the files beside it. */
function isBulk(files: readonly string[], { ndjson }: Flags): boolean {
  const hasLines = (file: string): boolean => /\.(ndjson|jsonl)$/i.test(file);
  if (ndjson || !files.some(hasLines)) return ndjson === true;
  const other = files.find((file) => file !== '-' && !hasLines(file));
  if (other === undefined) return true;
  throw failure('usage', `NDJSON cannot be mixed with other sources. If ${other} is NDJSON too, add --ndjson.`);
}

async function run(mapName: string, files: string[], flags: Flags, command: Command): Promise<void> {
  if ([mapName, ...files].filter((name) => name === '-').length > 1) {
    throw failure('usage', 'Only one of the map and the sources can come from standard input.');
  }
  const { group, dialect, validate, profile, explain, out } = flags;
  const format =
    flags.format ?? (['json', 'xml'] as const).find((extension) => out?.toLowerCase().endsWith(`.${extension}`));
  const inBulk = isBulk(files, flags);
  const limits = await readSettings(command, limitSettings);
  const { catalog, map } = await openMap(mapName, await openFromOptions(command), command);
  if (inBulk) return (await import('./bulk.js')).transformBulk({ catalog, map }, files, { ...flags, format }, limits);
  const { transform } = await import('../pipeline/transform.js');
  const sources = await Promise.all(files.map(readInput));
  const options = { format, group, dialect, validate, profile, explain, pretty: true, limits: runLimitsOf(limits) };
  const result = transform(catalog, map, sources, options);
  result.issues.forEach(printIssue);
  const unlisted = result.warningCount - result.issues.filter(({ severity }) => severity === 'warning').length;
  if (unlisted > 0) console.error(`There are ${unlisted} more warnings. --explain lists them all.`);
  await writeOutput(result.body, out);
}

export function transformCommand(): Command {
  const command = new Command('transform')
    .description('Run a map. What the run drops is reported on standard error.')
    .argument('<map>', 'a file of FML or a StructureMap, or the canonical URL of a loaded map')
    .argument('<source...>', 'a file for each source input, in their order; - for standard input')
    .addOption(
      new Option('--format <format>', "the result's format (default: by --out, else the source's)").choices([
        'json',
        'xml',
      ]),
    )
    .option('--group <NAME>', 'the group to start with (default: the first)')
    .option('--validate', 'fail if the result is not valid')
    .option('--profile <URL>', 'fail if the result does not conform to this profile')
    .option('--explain', 'give Parameters with the result, its lineage, the unread source values and the warnings')
    .addOption(
      new Option('--dialect <name>', 'in a loose map, read the name of a rule as its default value').choices([
        'fhircraft',
      ]),
    )
    .option('--ndjson', 'run the map on each line of the sources (default for .ndjson and .jsonl files)')
    .option('--out <PATH>', 'write the result to a file')
    .addHelpText(
      'after',
      `
Examples:
  smelter transform intake.fml response.json --load maps/ --validate --out bundle.json
  smelter transform person.fml people.ndjson --out patients.ndjson`,
    )
    .action(run);
  return addDefinitionOptions(command);
}
