import { Command, Option } from 'commander';
import type { Catalog } from '../catalog/catalog.js';
import type { Content } from '../formats/content.js';
import { decode } from '../formats/decode.js';
import { readTree } from '../formats/read.js';
import { readResource, writeResource } from '../formats/resource.js';
import type { Format } from '../formats/syntax.js';
import { writeTreeText } from '../formats/write.js';
import { mapFromResource } from '../language/from-resource.js';
import { recoverMap } from '../language/parse-map.js';
import { printMap } from '../language/print-map.js';
import type { StructureMap } from '../language/structure-map.js';
import { lostInText } from '../language/text-losses.js';
import { mapToResource } from '../language/to-resource.js';
import { failure, SmelterError, warning, type Issue } from '../model/issue.js';
import type { Resource } from '../model/json.js';
import { addDefinitionOptions, openFromOptions } from './definition-options.js';
import { printIssue, readInput, writeOutput } from './files.js';

interface ConvertOptions {
  readonly to: Format | 'fml';
  readonly type?: string;
}

export function convertCommand(): Command {
  const command = new Command('convert')
    .description('Convert a map between FML, JSON and XML, or any resource or model instance between JSON and XML.')
    .argument('<file>', 'the file, or - for standard input')
    .addOption(new Option('--to <format>', 'the format to write').choices(['fml', 'json', 'xml']).makeOptionMandatory())
    .option('--type <url>', 'the logical model of an instance that does not name it')
    .addHelpText(
      'after',
      '\nA map is written in the shape of --fhir-version.\n\nExample:\n  smelter convert patient.fml --to json --fhir-version 5.0',
    )
    .action(async (file: string, options: ConvertOptions) => {
      const content = await readInput(file);
      await writeOutput(convert(content, options, await openFromOptions(command)));
    });
  return addDefinitionOptions(command);
}

function convert(content: Content, { to, type }: ConvertOptions, catalog: Catalog): string {
  const { text, syntax } = decode(content);
  if (syntax !== 'json' && syntax !== 'xml') return writeMap(readMapText(text, content.name), to, catalog);
  const format = to === 'fml' ? 'json' : to;
  const read = type === undefined ? tryResource(content, catalog) : undefined;
  if (read?.resource?.resourceType === 'StructureMap')
    return writeMap(mapFromResource(read.resource, content.name).map, to, catalog);
  const converted = read?.resource
    ? writeResource(read.resource, { release: catalog.release, format, pretty: true })
    : convertInstance(content, format, type, catalog, read?.refusal);
  if (to === 'fml') throw failure('unreadable', `${content.name} is no StructureMap, so it has no FML form.`);
  return converted;
}

function tryResource(content: Content, { release }: Catalog): { resource?: Resource; refusal?: SmelterError } {
  try {
    return { resource: readResource(content, release) };
  } catch (error) {
    if (error instanceof SmelterError) return { refusal: error };
    throw error;
  }
}

/** Converts an instance of a logical model. A resource that came here is faulty, as its `refusal` says. */
function convertInstance(
  content: Content,
  format: Format,
  name: string | undefined,
  { types }: Catalog,
  refusal?: SmelterError,
): string {
  const type = name === undefined ? undefined : types.find(name);
  if (name !== undefined && !type)
    throw failure('usage', `The type ${name} is not known. Load its definition with --load or --package.`);
  const issues: Issue[] = [];
  const { root } = readTree(content, { types, type, onIssue: (issue) => issues.push(issue) });
  if (refusal && root.type.kind !== 'logical') throw refusal;
  issues.forEach(printIssue);
  return writeTreeText(root, { format, pretty: true });
}

function readMapText(text: string, file: string | undefined): StructureMap {
  const { parsed, issues } = recoverMap(text, file);
  if (issues.some(({ severity }) => severity === 'error')) throw new SmelterError('unreadable', issues);
  issues.forEach(printIssue);
  return parsed.map;
}

function writeMap(map: StructureMap, to: ConvertOptions['to'], { release }: Catalog): string {
  if (to !== 'fml') return writeResource(mapToResource(map, release), { release, format: to, pretty: true });
  const text = printMap(map);
  // A resource may hold FHIRPath that does not parse.
  readMapText(text, 'the map as FML');
  for (const path of lostInText(map))
    printIssue(warning('FML has no form for this element, so it was left out.', { path }));
  return text;
}
