import type { Catalog, Entry } from '../catalog/catalog.js';
import type { EntryInput } from '../engine/entry-group.js';
import { Run, type LiveMap } from '../engine/run.js';
import type { Content } from '../formats/content.js';
import { writeTree, writeTreeText } from '../formats/write.js';
import { packageVersion } from '../model/installation.js';
import { SmelterError, type Issue } from '../model/issue.js';
import type { JsonObject } from '../model/json.js';
import type { Node } from '../model/node.js';
import { operationOutcome } from '../model/outcome.js';
import { releaseFacts } from '../model/release.js';
import { DebugLog } from './debug.js';
import { execute, type Execution } from './execute.js';
import { explanation, type InputNames } from './explain.js';
import { hasErrors, validateOutput } from './output-validation.js';
import { programFor } from './programs.js';
import { Recorder } from './recorder.js';
import { parametersOf, type Writing } from './reply.js';
import { defaultRunLimits, type TransformOptions, type TransformResult } from './request.js';
import { checkWritable, isUnwritable } from './unwritable.js';

/** The inputs of the group that a run of a map starts with. */
export function entryInputs(
  catalog: Catalog,
  map: Entry,
  group?: string,
): { sources: readonly EntryInput[]; targets: readonly EntryInput[] } {
  const { sources, targets } = programFor(catalog, map, { group });
  return { sources, targets };
}

interface Request {
  readonly catalog: Catalog;
  readonly map: Entry;
  readonly contents: readonly Content[];
  readonly options: TransformOptions;
  readonly live: LiveMap | undefined;
}

interface Attempt {
  readonly run: Run;
  readonly execution: Execution;
  readonly names: InputNames;
  readonly writing: Writing;
  /** What the validator found, if it was asked. */
  readonly findings: readonly Issue[];
}

/** Runs a map, bytes to bytes. */
export function transform(
  catalog: Catalog,
  map: Entry,
  contents: readonly Content[],
  options: TransformOptions = {},
  live?: LiveMap,
): TransformResult {
  const request = { catalog, map, contents, options, live };
  try {
    return options.debug ? debug(request) : plain(request);
  } catch (error) {
    if (!isUnwritable(error)) throw error;
    const recorder = new Recorder(undefined);
    const { execution, writing } = attempt(request, recorder);
    for (const target of execution.targets) checkWritable(target, writing, recorder);
    throw error;
  }
}

function plain(request: Request): TransformResult {
  const { catalog, map, options } = request;
  const recorder = options.explain ? new Recorder(undefined) : undefined;
  let done = attempt(request, recorder);
  // Only a recorded run knows which rule wrote an element, and valid output should not pay for that.
  if (!recorder && hasErrors(done.findings)) done = attempt(request, new Recorder(undefined));
  if (hasErrors(done.findings)) throw new SmelterError('failed', done.findings);
  for (const finding of done.findings) done.run.note(finding);
  const { execution, names, writing, run } = done;
  const explained = recorder && explanation(execution, names, recorder);
  const result = resultOf(done, catalog);
  return reply(
    explained ? parametersOf([['result', result]], explained, catalog.types, writing) : result,
    writing,
    run,
    map,
  );
}

function attempt({ catalog, map, contents, options, live }: Request, recorder: Recorder | undefined): Attempt {
  const limits = options.limits ? { ...defaultRunLimits, ...options.limits } : defaultRunLimits;
  const program = programFor(catalog, map, options, recorder !== undefined);
  const run = new Run(limits, recorder, live);
  if (options.faults) for (const fault of options.faults) run.add(fault);
  const execution = execute(program, contents, run, limits.maxDepth);
  const validate = options.validate === true || options.profile !== undefined;
  return {
    run,
    execution,
    names: program,
    writing: { format: options.format ?? execution.format, pretty: options.pretty, maxBytes: limits.maxOutputBytes },
    findings: validate ? validateOutput(program, execution.targets, options.profile, recorder) : [],
  };
}

/** One target is given bare, and several as Parameters named after their inputs. */
function resultOf({ execution: { targets }, names, writing }: Attempt, catalog: Catalog): Node {
  const [only] = targets;
  if (only && targets.length === 1) return only;
  return parametersOf(
    targets.map((target, index) => [names.targets[index]?.name ?? '', target]),
    [],
    catalog.types,
    writing,
  );
}

function reply(
  root: Node,
  writing: Writing,
  { issues, warningCount }: Pick<Run, 'issues' | 'warningCount'>,
  map: Entry,
): TransformResult {
  return {
    body: writeTree(root, writing),
    format: writing.format,
    isResource: root.type.kind === 'resource',
    issues,
    warningCount,
    map: { url: map.url, version: map.version },
  };
}

/** The reply that FHIRPath Lab reads. Invalid output is shown, with what is wrong with it in `outcome`. */
function debug(request: Request): TransformResult {
  const { catalog, map, options } = request;
  const log = new DebugLog();
  const recorder = new Recorder(log);
  const done = attempt(request, recorder);
  const explained = options.explain ? explanation(done.execution, done.names, recorder) : [];
  const evaluator = `Smelter ${packageVersion()} (${releaseFacts[catalog.release].name})`;
  const parameters: JsonObject[] = [
    {
      name: 'parameters',
      part: [
        { name: 'evaluator', valueString: evaluator },
        { name: 'map', valueString: map.parsedMap().text() },
      ],
    },
    { name: 'result', valueString: writeTreeText(resultOf(done, catalog), { ...done.writing, pretty: true }) },
    { name: 'trace', part: log.events },
    ...(done.findings.length ? [{ name: 'outcome', resource: operationOutcome(done.findings) }] : []),
    ...explained,
  ];
  const writing: Writing = { ...done.writing, format: 'json' };
  return reply(parametersOf([], parameters, catalog.types, writing), writing, done.run, map);
}
