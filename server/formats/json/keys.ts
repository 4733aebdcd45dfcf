import { perType, type Element, type Type } from '../../model/type.js';
import { quote, type JsonScanner } from './scanner.js';

/** The JSON type of an item. `named` is an object, or a scalar, whose type the content itself tells. */
export type JsonForm = 'string' | 'number' | 'boolean' | 'object' | 'named';

/** Names the type of a resource, or of an item that could have several. */
export const typeKey = 'resourceType';

/** A key that an object of some type may have. */
export interface Key {
  readonly name: string;
  readonly codes: Uint8Array;
  /** Rises with the order in which keys are usually written. */
  readonly rank: number;
  readonly element: Element;
  readonly type: Type;
  readonly form: JsonForm;
  /** Whether this is `_name`, which holds the id and extensions of a primitive. */
  readonly extras: boolean;
}

export function jsonForm({ primitive }: Type): JsonForm {
  if (primitive === undefined) return 'object';
  if (primitive === 'integer' || primitive === 'decimal') return 'number';
  return primitive === 'boolean' ? 'boolean' : 'string';
}

/** Whether the key alone leaves an item's type open, as for a contained resource or CDA's `value`. */
export function isPolymorphic({ choice, types }: Element): boolean {
  return !choice && (types.length > 1 || types[0]?.kind === 'resource');
}

/** A hash table that is searched with the text in place, so that no string is made for a key. */
export class KeyTable {
  private readonly byName = new Map<string, Key>();
  private readonly buckets: (Key | undefined)[];

  constructor(owner: Type) {
    for (const element of owner.elements) {
      for (const { name, type } of element.members) {
        const form = isPolymorphic(element) ? 'named' : jsonForm(type);
        this.add(name, { element, type, form, extras: false });
        if (type.primitive) this.add(`_${name}`, { element, type, form, extras: true });
      }
    }
    this.buckets = new Array<Key | undefined>(4 << (32 - Math.clz32(this.byName.size))).fill(undefined);
    for (const key of this.byName.values()) {
      if (!/^\w+$/.test(key.name)) continue;
      let hash = key.codes.reduce(mix, 0);
      while (this.buckets[hash & (this.buckets.length - 1)]) hash++;
      this.buckets[hash & (this.buckets.length - 1)] = key;
    }
  }

  /** Reads a key and its colon. A key that the type lacks comes back as text. */
  read(scanner: JsonScanner): Key | string {
    if (scanner.peek() === quote) {
      const { buckets } = this;
      const { codes } = scanner;
      const start = scanner.position + 1;
      let end = start;
      let hash = 0;
      for (let code; end < codes.length && (code = codes[end] as number) !== quote; end++) hash = mix(hash, code);
      for (let key; (key = buckets[hash & (buckets.length - 1)]); hash++) {
        if (key.codes.length !== end - start || !standsAt(key.codes, codes, start)) continue;
        scanner.position = end + 1;
        scanner.colon();
        return key;
      }
    }
    const name = scanner.key();
    return this.byName.get(name) ?? name;
  }

  private add(name: string, { element, type, form, extras }: Omit<Key, 'name' | 'codes' | 'rank'>): void {
    const codes = new TextEncoder().encode(name);
    if (!this.byName.has(name))
      this.byName.set(name, { name, codes, rank: this.byName.size, element, type, form, extras });
  }
}

function mix(hash: number, code: number): number {
  return (Math.imul(hash, 31) + code) | 0;
}

function standsAt(name: Uint8Array, codes: Uint8Array, start: number): boolean {
  for (let at = 0; at < name.length; at++) if (name[at] !== codes[start + at]) return false;
  return true;
}

export const keysOf = perType((type) => new KeyTable(type));
