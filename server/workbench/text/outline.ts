import type { Span } from '../../model/issue.js';

/** A property or an item of JSON; an element, an attribute or a run of text of XML. */
export interface Part {
  readonly name: string;
  readonly kind: 'value' | 'attribute' | 'object' | 'list';
  /** What stands for the part when it is marked: its value, or else its opening. */
  readonly mark: Span;
  /** All of it, with its name. */
  readonly extent: Span;
  readonly parts: readonly Part[];
}

/** A name or an index of a path. */
export type PathStep = string | number;

/** Where the values of a document stand in its text. */
export interface Outline {
  readonly root: Part;
  find(steps: readonly PathStep[]): Part | undefined;
}

const indexes = new WeakMap<Part, Map<string, Part[]>>();

/** Indexed, since each value of a large Bundle is looked up among all of its entries. */
export function partsNamed(owner: Part | undefined, name: string): readonly Part[] {
  if (!owner) return [];
  let index = indexes.get(owner);
  if (!index) {
    indexes.set(owner, (index = new Map<string, Part[]>()));
    for (const part of owner.parts) {
      const namesakes = index.get(part.name);
      if (namesakes) namesakes.push(part);
      else index.set(part.name, [part]);
    }
  }
  return index.get(name) ?? [];
}

/** The innermost part at an offset. */
export function partAt(owner: Part, offset: number): Part {
  const inner = owner.parts.findLast(({ extent }) => extent.start <= offset && offset <= extent.end);
  return inner ? partAt(inner, offset) : owner;
}

/** Splits a path as the server writes it, such as ``$.phones[0].`area code` ``. */
export function splitPath(path: string): { root: string; steps: PathStep[] } {
  const root = /^[^.[]*/.exec(path)?.[0] ?? '';
  const steps = Array.from(
    path.slice(root.length).matchAll(/\[(\d+)\]|\.`((?:[^`\\]|\\.)*)`|\.([^.[]+)/gs),
    ([, index, quoted, name = '']) => (index ? Number(index) : (quoted?.replace(/\\(.)/gs, '$1') ?? name)),
  );
  return { root, steps };
}
