import { treeToJson } from '../formats/write.js';
import type { Expression } from '../language/fhirpath/expression.js';
import { failure, type Issue } from '../model/issue.js';
import type { JsonValue } from '../model/json.js';
import type { Node } from '../model/node.js';
import { compileText, type Environment, type Evaluation, type Evaluator } from './evaluator.js';
import { itemsOfJson, treeOfContent, treeOfJson } from './input.js';
import { replaceMatches } from './update.js';

/** A resource or any other JSON, parsed; or the text or bytes of a JSON or XML document. */
export type QueryInput = object | string | Uint8Array;

export interface QueryOptions {
  /** By name, with or without `%`. An array is a collection. */
  readonly variables?: Readonly<Record<string, unknown>>;
  /** The name or URL of the input's type, or `untyped`. Without it, the input's `resourceType` or root tag decides. */
  readonly type?: string;
  /** The name of the input, for messages. */
  readonly file?: string;
  /** Gets the warnings, such as an unknown element in the input or a reference that was not found. */
  onIssue?(issue: Issue): void;
  /** Gets what `trace()` logs. */
  onTrace?(label: string, values: JsonValue[]): void;
}

export interface DefaultOptions<Default> extends QueryOptions {
  /** The result when nothing matches. */
  readonly default?: Default;
}

/** One part of an expression, summed over the times that it ran. */
export interface QueryStep {
  readonly step: string;
  /** Its zero-based place in the expression. */
  readonly offset: number;
  readonly runs: number;
  readonly count: number;
  readonly types: string[];
}

/** A compiled FHIRPath expression. `Value` is the caller's word for what it gives, and is not checked. */
export interface Query<Value = JsonValue> {
  values(input: QueryInput, options?: QueryOptions): Value[];
  /** Fails if there are several. */
  single<Default = undefined>(input: QueryInput, options?: DefaultOptions<Default>): Value | Default;
  first<Default = undefined>(input: QueryInput, options?: DefaultOptions<Default>): Value | Default;
  last<Default = undefined>(input: QueryInput, options?: DefaultOptions<Default>): Value | Default;
  exists(input: QueryInput, options?: QueryOptions): boolean;
  isEmpty(input: QueryInput, options?: QueryOptions): boolean;
  count(input: QueryInput, options?: QueryOptions): number;
  /** A copy of parsed JSON with the only match replaced. Fails unless there is exactly one. */
  updateSingle<Data extends object>(input: Data, value: Value, options?: QueryOptions): Data;
  /** A copy of parsed JSON with every match replaced. Fails if there is none. */
  updateAll<Data extends object>(input: Data, value: Value, options?: QueryOptions): Data;
  /** The values, and the steps that led to them in the order in which they first ended. */
  trace(input: QueryInput, options?: QueryOptions): { values: Value[]; steps: QueryStep[] };
}

const isDocument = (input: QueryInput): input is string | Uint8Array =>
  typeof input === 'string' || ArrayBuffer.isView(input);

const jsonOf = (items: readonly Node[]): JsonValue[] => items.map((item) => treeToJson(item));

function prepare(input: QueryInput, options: QueryOptions, { catalog }: Environment): Evaluation & { root: Node } {
  const onIssue = (issue: Issue): void => options.onIssue?.(issue);
  const reading = { catalog, type: options.type, onIssue };
  const variables = Object.entries(options.variables ?? {}).map(
    ([name, value]) => [name.replace(/^%/, ''), itemsOfJson(value as JsonValue, { catalog, onIssue })] as const,
  );
  return {
    root: isDocument(input)
      ? treeOfContent({ data: input, name: options.file }, reading)
      : treeOfJson(input as JsonValue, reading),
    variables: new Map(variables),
    onIssue,
    onTrace: (label, items) => options.onTrace?.(label, jsonOf(items)),
  };
}

function traceSteps(text: string, evaluation: Evaluation, environment: Environment): [readonly Node[], QueryStep[]] {
  const totals = new Map<Expression, { runs: number; count: number; types: Set<string> }>();
  const hasVariable = (name: string): boolean => evaluation.variables.has(name);
  const evaluate = compileText(text, environment, hasVariable, (step, result) => {
    if (step.kind === 'literal') return;
    const total = totals.get(step) ?? { runs: 0, count: 0, types: new Set() };
    totals.set(step, total);
    total.runs++;
    total.count += result.length;
    for (const { type } of result) total.types.add(type.path);
  });
  const items = evaluate(evaluation.root, evaluation);
  const steps = Array.from(totals, ([{ kind, start, end }, { runs, count, types }]) => {
    const step = text.slice(start, end) + (kind === 'call' ? '()' : '');
    return { step, offset: start, runs, count, types: [...types] };
  });
  return [items, steps];
}

/** Compiles an expression. A syntax error, an unknown function or an unknown type fails here, before any data comes. */
export function createQuery<Value = JsonValue>(text: string, environment: Environment): Query<Value> {
  compileText(text, environment, () => true);
  let compiled: { names: string; evaluate: Evaluator } | undefined;

  function run(input: QueryInput, options: QueryOptions = {}): { root: Node; items: readonly Node[] } {
    const evaluation = prepare(input, options, environment);
    const { root, variables } = evaluation;
    const names = JSON.stringify([...variables.keys()]);
    if (compiled?.names !== names) {
      compiled = { names, evaluate: compileText(text, environment, (name) => variables.has(name)) };
    }
    return { root, items: compiled.evaluate(root, evaluation) };
  }

  function only(items: readonly Node[]): Node | undefined {
    if (items.length > 1) throw failure('failed', `${text} matches ${items.length} items, where one was expected.`);
    return items[0];
  }

  function picking(pick: (items: readonly Node[]) => Node | undefined): Query<Value>['single'] {
    return <Default>(input: QueryInput, options?: DefaultOptions<Default>) => {
      const item = pick(run(input, options).items);
      return ((item && treeToJson(item)) ?? options?.default) as Value | Default;
    };
  }

  function updating(check?: (items: readonly Node[]) => unknown): Query<Value>['updateAll'] {
    return (input, value, options) => {
      if (isDocument(input)) throw failure('usage', 'An update takes parsed JSON, not text or bytes.');
      const { root, items } = run(input, options);
      if (items.length === 0) throw failure('failed', `${text} matches nothing, so there is nothing to update.`);
      check?.(items);
      const { types } = environment.catalog;
      return replaceMatches(input as JsonValue, root, items, value as JsonValue, types) as typeof input;
    };
  }

  return {
    values: (input, options) => jsonOf(run(input, options).items) as Value[],
    single: picking(only),
    first: picking((items) => items[0]),
    last: picking((items) => items.at(-1)),
    exists: (input, options) => run(input, options).items.length > 0,
    isEmpty: (input, options) => run(input, options).items.length === 0,
    count: (input, options) => run(input, options).items.length,
    updateSingle: updating(only),
    updateAll: updating(),
    trace(input, options = {}) {
      const [items, steps] = traceSteps(text, prepare(input, options, environment), environment);
      return { values: jsonOf(items) as Value[], steps };
    },
  };
}
