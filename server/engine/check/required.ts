import type { Type } from '../../model/type.js';
import { caution, report, type At, type Context } from './context.js';
import type { Shape } from './shape.js';

/** What the rules write through one target variable. */
export interface Output {
  readonly shape: Shape;
  readonly context: Context;
  readonly at: At;
  /** By the name of the element. */
  readonly children: Map<string, Output[]>;
  /** The inputs of the groups that it is passed to. Those may be checked later. */
  readonly passedTo: (() => Output | undefined)[];
  /** Whether it gets content that the checker cannot see, as a copy does. */
  complete?: boolean;
  /** Whether other rules that write this element reach the same node. */
  readonly shared?: boolean;
}

/** The elements that a profile requires beyond its type, by the path of their owner below the root: `.name`. */
export type ProfileNeeds = ReadonlyMap<string, readonly string[]>;

const deepest = 12;

export function newOutput(shape: Shape, context: Context, at: At): Output {
  return { shape, context, at, children: new Map(), passedTo: [] };
}

export function childOutput({ children }: Output, name: string, child: Output): void {
  children.set(name, [...(children.get(name) ?? []), child]);
}

interface Visit {
  /** The variables that name one node. */
  readonly outputs: readonly Output[];
  /** Whether rules out of sight may write to it too. */
  readonly partial: boolean;
  readonly path: string;
  readonly profile?: ProfileNeeds;
}

export interface Root {
  readonly output: Output;
  readonly partial: boolean;
  readonly profile?: ProfileNeeds;
}

/** Reports each node that the rules make without one of its required elements. */
export function checkRequired(roots: readonly Root[]): void {
  const numbers = new Map<Output, number>();
  const numberOf = (output: Output): number => numbers.get(output) ?? numbers.set(output, numbers.size).size - 1;
  const seen = new Set<string>();
  const visit = ({ outputs, partial: partialAbove, path, profile }: Visit, depth: number): void => {
    const key = `${partialAbove} ${profile?.has(path) ? path : ''} ${outputs.map(numberOf).join()}`;
    if (depth > deepest || seen.has(key)) return;
    seen.add(key);
    const all = withCallees(outputs);
    const partial = partialAbove || all.some(({ complete }) => complete);
    const children = new Map<string, Output[]>();
    for (const [name, items] of all.flatMap((output) => [...output.children]))
      children.set(name, [...(children.get(name) ?? []), ...items]);
    // A node that stays empty is removed, unless it is the result itself.
    if (!partial && (children.size > 0 || depth === 0)) reportMissing(outputs, children, profile?.get(path) ?? []);
    for (const [name, items] of children) {
      const below = { path: `${path}.${name}`, profile };
      const shared = items.filter((item) => item.shared);
      if (shared.length > 0) visit({ ...below, outputs: shared, partial }, depth + 1);
      for (const item of items) if (!item.shared) visit({ ...below, outputs: [item], partial: false }, depth + 1);
    }
  };
  for (const { output, ...root } of roots) visit({ ...root, outputs: [output], path: '' }, 0);
}

function withCallees(outputs: readonly Output[]): Output[] {
  const all = new Set(outputs);
  for (const output of all) {
    for (const find of output.passedTo) all.add(find() ?? output);
  }
  return [...all];
}

function reportMissing(
  outputs: readonly Output[],
  written: ReadonlyMap<string, unknown>,
  byProfile: readonly string[],
): void {
  const [first] = outputs;
  const types = outputs.flatMap(({ shape }) => shape.types);
  if (!first || outputs.some(({ shape }) => shape.open)) return;
  const lacking = (type: Type): string[] =>
    type.elements
      .filter(({ name, facts }) => (facts.min > 0 || byProfile.includes(name)) && !written.has(name))
      .map(({ name }) => name);
  const [type] = types;
  if (!type || type.primitive) return;
  for (const name of lacking(type).filter((one) => types.every((other) => lacking(other).includes(one)))) {
    report(first.context, first.at, caution('required', `No rule writes ${type.path}.${name}, which is required.`));
  }
}
