import { failure } from '../model/issue.js';
import { addChild, itemsOf, Node, rootOf, setChild, setChildren } from '../model/node.js';
import { didYouMean } from '../model/suggestion.js';
import { openType, type Element, type Type } from '../model/type.js';
import { copyAs, copyOf, copyUntyped, made, textAs, warnOfLostExtensions } from './copy.js';
import { watchForLateWrites } from './late-writes.js';
import { quoted } from './primitive-text.js';
import { hasContent } from './prune.js';
import type { Run } from './run.js';
import { defaultType, fittingType, soleType, typeFor } from './type-choice.js';

/**
 * How much of a value an assignment takes. `text` is a plain assignment, which takes only the text of a primitive;
 * `whole` takes its extensions too; `new` may take the very node, which nothing else holds.
 */
export type Taking = 'text' | 'whole' | 'new';

/** Writes one element name into nodes of any type. It remembers the last types, since a rule rarely sees others. */
export class ElementWriter {
  private type: Type | undefined = undefined;
  private linked: Element | undefined = undefined;
  /** For a name such as `valueQuantity`. */
  private named: Type | undefined = undefined;
  private valueType: Type | undefined = undefined;
  private storedType: Type | undefined = undefined;
  readonly name: string;

  constructor(name: string) {
    this.name = name.replace(/\[x]$/, '');
  }

  /** Nothing for `value` on a primitive, which is its text. */
  element({ type }: Node): Element | undefined {
    if (type === this.type) return this.linked;
    return type.kind === 'open' ? type.openElement(this.name) : this.link(type);
  }

  /** The type that the element has whatever is written to it, if there is one. */
  ownType(parent: Node): Type | undefined {
    if (parent.type.kind === 'open') return undefined;
    const element = this.element(parent);
    return element ? (this.named ?? soleType(element)) : parent.type;
  }

  last(parent: Node): Node | undefined {
    const element = this.element(parent);
    if (!element) return parent.value === undefined ? undefined : parent;
    return itemsOf(parent.children?.[element.index]).at(-1);
  }

  /** A new item of a repeating element. An element that does not repeat keeps the item that it has. */
  create(parent: Node, wanted: Type | undefined, run: Run): Node {
    const element = this.element(parent);
    if (!element) return parent;
    if (parent.type.kind === 'open') {
      return addChild(parent, element.index, made(new Node(wanted ?? openType(parent.type.release)), run));
    }
    const type = wanted
      ? this.typeForNew(element, wanted, run)
      : (this.named ?? soleType(element) ?? defaultType(element));
    const existing = element.repeats ? undefined : this.last(parent);
    if (existing && (existing.type === type || (!wanted && !this.named))) return existing;
    if (!type) {
      const example = `= create('${element.choice ? element.types[0]?.name : 'Type'}')`;
      throw failure('failed', `${parent.type.path}.${element.name} takes several types. Say which, with ${example}.`);
    }
    return this.put(parent, element, made(new Node(type), run), run);
  }

  /** Writes a value, and gives the node that now holds it. */
  assign(parent: Node, value: Node, taking: Taking, run: Run): Node | undefined {
    const element = this.element(parent);
    if (!element) return assignText(parent, value, run);
    if (!value.parent && taking === 'text' && !value.type.primitive) watchForLateWrites(value, run);
    if (parent.type.kind === 'open') {
      const copy = copyUntyped(value, run);
      return copy && addChild(parent, element.index, copy);
    }
    const type = this.named ?? this.typeForValue(element, value, run);
    if (type.primitive && taking !== 'whole') {
      const existing = element.repeats ? undefined : parent.children?.[element.index];
      if (existing instanceof Node && existing.type === type) return assignText(existing, value, run);
      const text = assignText(new Node(type), value, run);
      return text && this.put(parent, element, text, run);
    }
    const copy = taking === 'new' && value.type === type && !run.tracer ? value : copyAs(value, type, run);
    return copy && this.put(parent, element, copy, run);
  }

  /** Makes an element of untyped JSON a list, even if it has one item. */
  makeList(parent: Node): void {
    const { index } = parent.type.openElement(this.name);
    const slot = parent.children?.[index];
    if (slot instanceof Node) setChildren(parent, index, [slot]);
  }

  private put(parent: Node, element: Element, item: Node, run: Run): Node {
    if (element.repeats) return addChild(parent, element.index, item);
    const slot = parent.children?.[element.index];
    // A copy of faulty input may hold several items here.
    const existing = Array.isArray(slot) ? slot[0] : slot;
    if (!existing) return setChild(parent, element.index, item);
    if (existing !== slot || (hasContent(existing) && !sameContent(existing, item))) {
      run.warn(
        `${parent.type.path}.${element.name} holds one value, so the ${existing.type.name} that it had was replaced.`,
        run.tracer?.originOf(existing),
      );
    }
    if (existing !== slot || existing.type !== item.type) return setChild(parent, element.index, item);
    // Variables may hold the existing node, so it stays and takes the new content.
    existing.value = item.value;
    existing.children = item.children;
    for (const child of item.children?.flatMap(itemsOf) ?? []) child.parent = existing;
    return made(existing, run, item);
  }

  private typeForValue(element: Element, value: Node, run: Run): Type {
    if (value.type === this.valueType && this.storedType) return this.storedType;
    const type = fittingType(element, value.type);
    if (!type || value.type.kind === 'open') return type ?? typeFor(element, value, run);
    this.valueType = value.type;
    return (this.storedType = type);
  }

  private typeForNew(element: Element, wanted: Type, run: Run): Type {
    if (this.named) return this.named;
    return wanted === this.valueType && this.storedType
      ? this.storedType
      : this.typeForValue(element, new Node(wanted), run);
  }

  private link(type: Type): Element | undefined {
    const own = type.element(this.name);
    const member = own ? undefined : type.choice(this.name);
    const element = own ?? member?.element;
    if (!element && !(type.primitive && this.name === 'value')) {
      const known = type.elements.flatMap((one) => [one.name, ...one.members.map(({ name }) => name)]);
      throw failure('failed', `${type.path} has no element "${this.name}".${didYouMean(this.name, known)}`);
    }
    this.type = type;
    this.named = member?.type;
    this.valueType = undefined;
    return (this.linked = element);
  }
}

/** Sets the text of a primitive, which keeps its type and its extensions. */
export function assignText(target: Node, value: Node, run: Run): Node | undefined {
  if (value.children && value.type.primitive) warnOfLostExtensions(value, run);
  const text = textAs(value, target.type, run);
  if (text === undefined) return undefined;
  if (target.value && target.value !== text) {
    run.warn(
      `The element holds one value, so ${quoted(target.value)} was overwritten with ${quoted(text)}.`,
      run.tracer?.originOf(target),
    );
  }
  target.value = text;
  return made(target, run, value);
}

/** A node that a rule may change: anything that is not the run's own, such as a part of the input, is copied first. */
export function writable(node: Node, run: Run): Node {
  const copies = (run.memo.get(writable) as Set<Node> | undefined) ?? new Set<Node>();
  const root = rootOf(node);
  if (run.targets.includes(root) || copies.has(root)) return node;
  const copy = copyOf(node, run);
  run.memo.set(writable, copies.add(copy));
  return copy;
}

function sameContent(one: Node, other: Node): boolean {
  if (one.type !== other.type || one.value !== other.value) return false;
  return one.type.elements.every(({ index }) => {
    const [left = [], right = []] = [one, other].map((node) => itemsOf(node.children?.[index]));
    return (
      left.length === right.length &&
      left.every((item, position) => right[position] && sameContent(item, right[position]))
    );
  });
}
