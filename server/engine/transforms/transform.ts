import { addChild, childNamed, Node } from '../../model/node.js';
import type { Type } from '../../model/type.js';
import type { Run } from '../run.js';

/** How an argument reaches a transform. */
export interface TransformParameter<T = unknown> {
  readonly name: string;
  /** `type` is the name of a type, and `map` a reference to a concept map. */
  readonly kind: 'text' | 'count' | 'node' | 'type' | 'map' | 'expression';
  /** May be left out, or be empty. If any other is empty, the transform writes nothing. */
  readonly optional?: boolean;
  read(argument: Node): T | undefined;
}

/** One transform. The compiler, the checker and the editor's completion all read this. */
export interface Transform<T extends unknown[] = unknown[]> {
  readonly summary: string;
  readonly parameters: { readonly [K in keyof T]: TransformParameter<T[K]> };
  /** Whether the last parameter may repeat. */
  readonly repeats?: boolean;
  /** The name of the result's type; absent where the arguments decide it. */
  readonly returns?: string;
  /** Text becomes a value of the type `returns`. Absent for the three transforms that the compiler itself runs. */
  apply?(values: T, run: Run): Node | string | undefined;
}

/** Lets `apply` take its types from the parameters. */
export function transform<T extends unknown[]>(definition: Transform<T>): Transform {
  return definition;
}

/** The text of a primitive, or of the `value` child of a node such as CDA's TS. */
export function textIn(node: Node): string | undefined {
  return node.type.primitive ? node.value : childNamed(node, 'value')?.value;
}

export const text = (name: string): TransformParameter<string> => ({ name, kind: 'text', read: textIn });
export const count = (name: string): TransformParameter<string> => ({ name, kind: 'count', read: textIn });
export const typeName = (name: string): TransformParameter<string> => ({ name, kind: 'type', read: textIn });
export const mapReference = (name: string): TransformParameter<string> => ({ name, kind: 'map', read: textIn });
export const node = (name: string): TransformParameter<Node> => ({ name, kind: 'node', read: (argument) => argument });

export function optional<T>(parameter: TransformParameter<T>): TransformParameter<T | undefined> {
  return { ...parameter, optional: true };
}

/** How many arguments a transform takes. */
export function argumentCounts({ parameters, repeats }: Transform): { min: number; max: number } {
  const min = parameters.filter((parameter) => !parameter.optional).length;
  return { min: repeats ? Math.max(min, 1) : min, max: repeats ? Infinity : parameters.length };
}

/** A transform as the manual writes it: `cast(source[, type])`. */
export function signature(name: string, { parameters, repeats }: Transform): string {
  const list = parameters.map((parameter, index) => {
    const written = `${index ? ', ' : ''}${parameter.name}`;
    return parameter.optional && !repeats ? `[${written}]` : written;
  });
  return `${name}(${list.join('')}${repeats ? ', ...' : ''})`;
}

/** A core type of the release that the running map writes. */
export function targetType(run: Run, name: string): Type {
  return run.site.map.core('target').get(name);
}

/** A new value of a core type. Text becomes a primitive of the element's type, and what is absent is left out. */
export function build(
  run: Run,
  name: string,
  children: Record<string, string | Node | readonly Node[] | undefined>,
): Node {
  const made = new Node(targetType(run, name));
  for (const key in children) {
    const child = children[key];
    const element = child === undefined ? undefined : made.type.element(key);
    const type = element?.types[0];
    if (!child || !element || !type) continue;
    if (typeof child === 'string') addChild(made, element.index, new Node(type, child));
    else if (child instanceof Node) addChild(made, element.index, child);
    else for (const item of child) addChild(made, element.index, item);
  }
  return made;
}
