import type { MapPart, Rule } from '../language/structure-map.js';
import { failure, SmelterError } from '../model/issue.js';
import { didYouMean } from '../model/suggestion.js';
import type { LinkedGroup } from './group-index.js';
import type { Program } from './program.js';
import type { Site } from './site.js';

export interface Variable {
  readonly name: string;
  /** An `implicit` variable is a source item under the name of its element, and a `share` holds a shared item. */
  readonly kind: 'source' | 'target' | 'implicit' | 'share';
  readonly slot: number;
  /** A target variable that holds the result of an expression, which may be a part of the input. */
  readonly borrowed?: boolean;
  /** For a source item that may be one of a list: the slot of the loop over that list, and the list's element. */
  readonly loop?: { readonly slot: number; readonly element: string };
}

/** What the compiler knows at one place in a group. A new binding gives a new scope. */
export interface Scope extends LinkedGroup {
  readonly program: Program;
  /** How many slots the group's frame needs so far. */
  readonly layout: { size: number };
  /** Innermost first. */
  readonly variables: readonly Variable[];
  readonly rule?: Rule;
  /** The current source item. */
  readonly item?: Variable;
  /** How many rules enclose this place. */
  readonly nesting: number;
}

export function newSlot(scope: Scope): number {
  return scope.layout.size++;
}

export function bind(scope: Scope, variable: Variable): Scope {
  return { ...scope, variables: [variable, ...scope.variables] };
}

/** The innermost variable of the first kind that has one with this name. */
export function findVariable(scope: Scope, name: string, ...kinds: Variable['kind'][]): Variable | undefined {
  for (const kind of kinds) {
    const found = scope.variables.find((variable) => variable.name === name && variable.kind === kind);
    if (found) return found;
  }
  return undefined;
}

/** A name where a source is expected. In a standard run an implicit variable hides nothing. */
export function findSourceVariable(scope: Scope, name: string): Variable | undefined {
  if (scope.program.loose) return findVariable(scope, name, 'source', 'implicit', 'target');
  const isConstant = scope.map.map.constants.some((constant) => constant.name === name);
  return (
    findVariable(scope, name, 'source', 'target') ?? (isConstant ? undefined : findVariable(scope, name, 'implicit'))
  );
}

export function unknownVariable(scope: Scope, name: string, side?: 'target'): SmelterError {
  if (side && findVariable(scope, name, 'source')) {
    return failure('failed', `"${name}" is a source variable, and a map cannot write to its input.`);
  }
  const visible = scope.variables.filter(({ kind }) => kind === 'target' || (!side && kind === 'source'));
  const known = [...visible, ...(side ? [] : scope.map.map.constants)].map((variable) => variable.name);
  return failure('failed', `There is no ${side ? 'target ' : ''}variable "${name}".${didYouMean(name, known)}`);
}

export function siteOf({ map, group, rule, item }: Scope, part: MapPart, field?: string): Site {
  return { map, group, rule, part, field, itemSlot: item?.slot ?? -1 };
}

/** Compiles now, but keeps a failure for the moment when a run gets there: published maps hold dead rules. */
export function orFailLater<T>(compile: () => T): T | (() => never) {
  try {
    return compile();
  } catch (error) {
    if (!(error instanceof SmelterError) || error.kind === 'unavailable') throw error;
    return () => {
      throw error;
    };
  }
}
