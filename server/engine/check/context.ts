import type { MapPart, Rule } from '../../language/structure-map.js';
import { SmelterError, type Issue, type Span } from '../../model/issue.js';
import { didYouMean } from '../../model/suggestion.js';
import type { LinkedGroup } from '../group-index.js';
import type { LinkedMap } from '../linked-map.js';
import type { Output } from './required.js';
import type { Shape } from './shape.js';

export interface Binding {
  readonly name: string;
  /** An `implicit` variable is a source item under the name of its element. */
  readonly kind: 'source' | 'target' | 'constant' | 'implicit';
  readonly shape: Shape;
  /** Of a target: what the rules write into it. */
  readonly output?: Output;
  /** Of a target: how many loops ran around the rule that made it. Within any further one, it stays the same node. */
  readonly loops?: number;
}

/** What could have stood where a name is not known. */
export interface Alternatives {
  readonly elementsOf?: Shape;
  readonly variables?: readonly Binding[];
  readonly functions?: boolean;
}

/** What holds for the whole check of one map. */
export interface Check {
  readonly loose: boolean;
  /** The names that a declaration with a syntax error may have declared. */
  readonly skippedNames: ReadonlySet<string>;
  /** Tells a group what it is called with, by the names of its inputs. Returns what it writes into each. */
  call(callee: LinkedGroup, given: ReadonlyMap<string, Shape>): (input: string) => Output | undefined;
  onUnknown?(name: string, alternatives: Alternatives): void;
}

/** What the checker knows at one place in a map. */
export interface Context {
  readonly check: Check;
  readonly map: LinkedMap;
  readonly group?: LinkedGroup['group'];
  readonly rule?: Rule;
  /** Innermost first, and the constants last. */
  readonly variables: readonly Binding[];
  readonly item?: Binding;
  /** The lists that the enclosing rules run through, outermost first. */
  readonly loops: readonly string[];
  readonly issues: Issue[];
  /** The values that rules make outside any other. */
  readonly roots: Output[];
}

/** A part of a map, or a stretch of one of its fields. */
export interface At {
  readonly part: MapPart;
  readonly field?: string;
  readonly within?: Span;
}

export type Finding = Pick<Issue, 'severity' | 'code' | 'message'>;

export const error = (code: string, message: string): Finding => ({ severity: 'error', code, message });
export const caution = (code: string, message: string): Finding => ({ severity: 'warning', code, message });

export function report({ map, group, rule, issues }: Context, { part, field, within }: At, finding: Finding): void {
  issues.push({
    ...finding,
    location: map.parsed.locate(part, field, within),
    ...(group && { rule: { map: map.label, group: group.name, rule: rule?.name } }),
  });
}

/** Asks the engine what a run would ask it, and gives its refusal instead of throwing it. */
export function ask<T>(question: () => T): { answer: T; refusal?: undefined } | { answer?: undefined; refusal: Issue } {
  try {
    return { answer: question() };
  } catch (thrown) {
    const refusal = thrown instanceof SmelterError ? thrown.issues[0] : undefined;
    if (!refusal) throw thrown;
    return { refusal };
  }
}

/** Resolves a name as a run would, and reports the failure that the run would have. */
export function resolve<T>(context: Context, at: At, name: string, find: () => T): T | undefined {
  const { answer, refusal } = ask(find);
  if (refusal && !context.check.skippedNames.has(name.replace(/^#/, ''))) {
    report(context, at, error('not-found', refusal.message));
  }
  return answer;
}

export function bind(context: Context, binding: Binding): Context {
  return { ...context, variables: [binding, ...context.variables] };
}

/** The innermost variable of the first kind that has one with this name. */
export function findBinding(
  { variables }: Context,
  name: string,
  kinds: readonly Binding['kind'][],
): Binding | undefined {
  for (const kind of kinds) {
    const found = variables.find((variable) => variable.name === name && variable.kind === kind);
    if (found) return found;
  }
  return undefined;
}

/** The kinds of variable that a rule can read, in the order in which they are tried. */
export function readableKinds({ check }: Context): Binding['kind'][] {
  return check.loose ? ['source', 'implicit', 'target', 'constant'] : ['source', 'target', 'constant', 'implicit'];
}

/** Finds a variable, or reports that there is none. The advice is for when no variable is close. */
export function requireBinding(
  context: Context,
  at: At,
  name: string,
  kinds: readonly Binding['kind'][],
  advice = '',
): Binding | undefined {
  const found = findBinding(context, name, kinds);
  if (found || context.check.skippedNames.has(name)) return found;
  const variables = context.variables.filter(
    ({ kind }) => kinds.includes(kind) && (kind !== 'implicit' || context.check.loose),
  );
  context.check.onUnknown?.(name, { variables });
  const writes = !kinds.includes('source');
  const hint = didYouMean(
    name,
    variables.map((variable) => variable.name),
  );
  const message =
    writes && findBinding(context, name, ['source'])
      ? `"${name}" is a source variable, and a map cannot write to its input.`
      : `There is no ${writes ? 'target ' : ''}variable "${name}".${hint || advice}`;
  report(context, at, error('not-found', message));
  return undefined;
}
