import { Command } from 'commander';
import { writeDeclarations } from '../validation/declarations/declarations.js';
import { addDefinitionOptions, openFromOptions, withFetched } from './definition-options.js';
import { writeOutput } from './files.js';

export function typesCommand(): Command {
  const command = new Command('types')
    .description('Write TypeScript declarations for profiles, types and logical models.')
    .argument('<url...>', 'canonical URLs of StructureDefinitions')
    .option('--out <path>', 'the file to write, in place of standard output')
    .addHelpText('after', '\nExample:\n  smelter types http://hl7.org/fhir/StructureDefinition/bp --out bp.d.ts')
    .action(writeTypes);
  return addDefinitionOptions(command);
}

async function writeTypes(urls: string[], { out }: { out?: string }, command: Command): Promise<void> {
  let catalog = await openFromOptions(command);
  for (const canonical of urls)
    catalog = await withFetched(command, catalog, { kind: 'StructureDefinition', canonical });
  await writeOutput(writeDeclarations(urls, catalog), out);
}
