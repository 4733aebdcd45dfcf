import { coreTypes } from '../model/core-types.js';
import { itemsOf, Node, type Slot } from '../model/node.js';
import type { Type } from '../model/type.js';

/** Reads one element name from nodes of any type. It remembers the last type, since a rule rarely sees another. */
export class ElementReader {
  private type: Type | undefined = undefined;
  private index = -1;
  /** For a name such as `valueString`. */
  private choice: string | undefined = undefined;
  /** For `value` on a primitive, which gives its text. */
  private textType: Type | undefined = undefined;
  private readonly name: string;

  constructor(name: string) {
    this.name = name.replace(/\[x]$/, '');
  }

  read(node: Node): Slot {
    if (node.type !== this.type) this.link(node.type);
    if (this.index < 0) return this.textType && node.value !== undefined ? textOf(node, this.textType) : undefined;
    const slot = node.children?.[this.index];
    return this.choice === undefined ? slot : itemsOf(slot).filter((item) => item.type.name === this.choice);
  }

  private link(type: Type): void {
    const element = type.element(this.name);
    const member = element || type.kind === 'open' ? undefined : type.choice(this.name);
    // An untyped object may yet gain the element.
    this.type = element || type.kind !== 'open' ? type : undefined;
    this.index = (element ?? member?.element)?.index ?? -1;
    this.choice = member?.type.name;
    this.textType = type.primitive && this.name === 'value' ? coreTypes(type.release).get('string') : undefined;
  }
}

function textOf(primitive: Node, type: Type): Node {
  const text = new Node(type, primitive.value);
  text.parent = primitive;
  return text;
}
