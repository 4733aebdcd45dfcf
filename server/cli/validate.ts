import { Command } from 'commander';
import type { Catalog } from '../catalog/catalog.js';
import type { Content } from '../formats/content.js';
import { counted } from '../model/counted.js';
import { describeIssue, SmelterError, type Issue } from '../model/issue.js';
import { isUnchecked, validateContent } from '../validation/validate.js';
import { addDefinitionOptions, openFromOptions, withFetched } from './definition-options.js';
import { readInput, writeOutput } from './files.js';

export function validateCommand(): Command {
  const command = new Command('validate')
    .description('Check resources and instances of logical models against their types and profiles.')
    .argument('<file...>', 'JSON or XML; - is standard input')
    .option('--profile <url>', 'a profile or logical model to check against; may be repeated', collect)
    .addHelpText(
      'after',
      '\nExample:\n  smelter validate patient.json --load profiles --profile http://example.org/MyPatient',
    )
    .action(validateFiles);
  return addDefinitionOptions(command);
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

async function validateFiles(
  files: string[],
  { profile: profiles = [] }: { profile?: string[] },
  command: Command,
): Promise<void> {
  let catalog = await openFromOptions(command);
  for (const canonical of profiles)
    catalog = await withFetched(command, catalog, { kind: 'StructureDefinition', canonical });
  for (const file of files) {
    const content = await readInput(file);
    const issues = issuesOf(content, catalog, profiles);
    await writeOutput([...issues.map(describeIssue), `${content.name}: ${summaryOf(issues)}`].join('\n'));
    if (issues.some(({ severity }) => severity === 'error')) process.exitCode = 1;
  }
}

function summaryOf(issues: readonly Issue[]): string {
  const count = (severity: Issue['severity']): string =>
    counted(issues.filter((issue) => issue.severity === severity && !isUnchecked(issue)).length, severity);
  const gaps = issues.filter(isUnchecked).length;
  return `${count('error')}, ${count('warning')}${gaps > 0 ? `, ${counted(gaps, 'thing')} not checked` : ''}`;
}

/** A file that cannot be read as data does not stop the others. */
function issuesOf(content: Content, catalog: Catalog, profiles: readonly string[]): readonly Issue[] {
  try {
    return validateContent(content, catalog, { profiles });
  } catch (error) {
    if (error instanceof SmelterError) return error.issues;
    throw error;
  }
}
