import { Command, InvalidArgumentError } from 'commander';
import type { QueryOptions, QueryStep } from '../fhirpath/query.js';
import { addDefinitionOptions, openFromOptions } from './definition-options.js';
import { printIssue, readInput, writeOutput } from './files.js';

type Assignment = readonly [name: string, value: string];

interface Options {
  readonly var?: Assignment[];
  readonly varJson?: Assignment[];
  readonly type?: string;
  readonly trace?: boolean;
}

function collectAssignment(text: string, earlier: Assignment[] = []): Assignment[] {
  const [, name, value = ''] = /^%?([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return [...earlier, [name, value]];
}

function describeSteps(steps: readonly QueryStep[]): string {
  const width = Math.max(...steps.map(({ step }) => step.length));
  const lines = steps.map(({ step, runs, count, types }) => {
    const items = `${count} ${count === 1 ? 'item' : 'items'}${runs > 1 ? ` in ${runs} runs` : ''}`;
    return `${step.padEnd(width)}  ${items}${types.length ? `: ${types.join(', ')}` : ''}`;
  });
  return lines.join('\n');
}

async function evaluate(expression: string, file: string, options: Options, command: Command): Promise<void> {
  const [{ createQuery }, { parseJson, stringifyJson }, { conformsTo }] = await Promise.all([
    import('../fhirpath/query.js'),
    import('../formats/json-text.js'),
    import('../validation/validate.js'),
  ]);
  const query = createQuery(expression, { catalog: await openFromOptions(command), conformsTo });
  const { data, name } = await readInput(file);
  const jsonVariables = (options.varJson ?? []).map(([key, text]) => [key, parseJson(text, `%${key}`)] as const);
  const queryOptions: QueryOptions = {
    variables: Object.fromEntries<unknown>([...(options.var ?? []), ...jsonVariables]),
    type: options.type,
    file: name,
    onIssue: printIssue,
    onTrace: (label, values) => console.error(`${label}: ${stringifyJson(values)}`),
  };
  const { values, steps } = options.trace
    ? query.trace(data, queryOptions)
    : { values: query.values(data, queryOptions), steps: [] };
  if (steps.length > 0) console.error(describeSteps(steps));
  await writeOutput(stringifyJson(values, true));
}

export function fhirpathCommand(): Command {
  const command = new Command('fhirpath')
    .description('Evaluate a FHIRPath expression and print its values as a JSON array.')
    .argument('<expression>', 'the expression')
    .argument('<file>', 'FHIR JSON or XML, an instance of a logical model, or plain JSON; - for standard input')
    .option('--var <name=text>', 'give %name a string (repeatable)', collectAssignment)
    .option('--var-json <name=json>', 'give %name a number, boolean, list or object (repeatable)', collectAssignment)
    .option('--type <name|url>', 'the type of an input that does not name it, or "untyped"')
    .option('--trace', 'print each step with the count and types of its results')
    .addHelpText(
      'after',
      `\nExample:\n  smelter fhirpath "name.where(use = %use).family" patient.json --var use=official`,
    )
    .action(evaluate);
  return addDefinitionOptions(command);
}
