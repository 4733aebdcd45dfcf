import type { CoreTypes } from '../../model/core-types.js';
import { itemsOf, Node, setChildren, type Slot } from '../../model/node.js';
import { openType, type Type } from '../../model/type.js';
import { closeBrace, closeBracket, openBrace, openBracket, quote, type JsonScanner } from './scanner.js';

/** A sequence of keys. Objects with the same keys share a type, since a type costs many times what an object does. */
interface Shape {
  readonly key: string;
  /** Where the last key stood in the first object of this shape. */
  readonly start: number;
  readonly shorter: Shape | undefined;
  longer: Map<string, Shape> | undefined;
  type: Type | undefined;
}

/** Reads JSON that has no definition. `null` is absent. */
export class UntypedReader {
  private readonly noKeys: Shape = { key: '', start: 0, shorter: undefined, longer: undefined, type: undefined };
  private readonly string: Type;

  constructor(
    private readonly scanner: JsonScanner,
    private readonly core: CoreTypes,
    /** Gets the place of a `null` whose absence moves later items of its array. */
    private readonly onGap: (start: number) => void,
  ) {
    this.string = core.get('string');
  }

  read(): Node | undefined {
    const { scanner, core } = this;
    const code = scanner.peek();
    if (code === quote) return new Node(this.string, scanner.string());
    if (code === openBrace) return this.readObject();
    if (code === openBracket) {
      const list = new Node(openType(core.release, 'list'));
      setChildren(list, 0, this.readItems());
      return list;
    }
    const literal = scanner.literal();
    return literal === 'null' ? undefined : new Node(core.get(literalTypeName(literal)), literal);
  }

  private readObject(): Node {
    const { scanner } = this;
    let shape = this.noKeys;
    if (!scanner.enter(closeBrace)) return new Node(this.typeOf(shape));
    const slots: Slot[] = [];
    do {
      scanner.peek();
      const start = scanner.position;
      shape = extend(shape, scanner.key(), start);
      slots.push(scanner.peek() === openBracket ? this.readItems() : this.read());
    } while (scanner.next(closeBrace));
    const node = new Node(this.typeOf(shape));
    // The copy sheds the spare room of a grown array.
    node.children = slots.slice();
    for (const slot of slots) for (const child of itemsOf(slot)) child.parent = node;
    return node;
  }

  private readItems(): Node[] {
    const items: Node[] = [];
    if (!this.scanner.enter(closeBracket)) return items;
    let gap: number | undefined;
    do {
      const item = this.read();
      if (item && gap !== undefined) this.onGap(gap);
      if (item) items.push(item);
      gap = item ? undefined : (gap ?? this.scanner.position - 'null'.length);
    } while (this.scanner.next(closeBracket));
    return items.slice();
  }

  private typeOf(shape: Shape): Type {
    if (shape.type) return shape.type;
    const steps: Shape[] = [];
    for (let step = shape; step.shorter; step = step.shorter) steps.push(step);
    const type = openType(this.core.release);
    for (const { key, start } of steps.reverse()) {
      if (type.element(key)) throw this.scanner.duplicate(key, start);
      type.openElement(key);
    }
    return (shape.type = type);
  }
}

function extend(shorter: Shape, key: string, start: number): Shape {
  let shape = shorter.longer?.get(key);
  if (!shape) {
    shape = { key, start, shorter, longer: undefined, type: undefined };
    (shorter.longer ??= new Map()).set(key, shape);
  }
  return shape;
}

function literalTypeName(literal: string): string {
  if (literal === 'true' || literal === 'false') return 'boolean';
  return /^-?\d{1,15}$/.test(literal) ? 'integer' : 'decimal';
}
