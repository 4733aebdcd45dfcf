import { failure } from '../../model/issue.js';
import { itemsOf, Node } from '../../model/node.js';
import { pathOf } from '../../model/path.js';
import { perType, type Element, type Type } from '../../model/type.js';
import { outgrowsElement } from '../subtype.js';
import { isPolymorphic, typeKey } from './keys.js';
import { JsonOutput } from './output.js';
import { closeBrace, closeBracket, openBrace, openBracket } from './scanner.js';

export function writeJson(root: Node, pretty: boolean, maxBytes: number): Buffer {
  const output = new JsonOutput(maxBytes);
  const { kind, facts } = root.type;
  const isModel = kind === 'logical' && !facts.suppressResourceType && !facts.inline;
  new JsonWriter(output, pretty).value(root, isModel);
  return output.finish();
}

/** What is worked out once for an element of a type. */
interface Field {
  readonly element: Element;
  /** `"name":`, encoded. A choice has none. */
  readonly key: Uint8Array | undefined;
  readonly polymorphic: boolean;
}

const encodeKey = (name: string): Uint8Array => new TextEncoder().encode(`${JSON.stringify(name)}:`);

const fieldsOf = perType((type): Field[] =>
  type.elements.map((element) => ({
    element,
    key: element.choice ? undefined : encodeKey(element.name),
    polymorphic: isPolymorphic(element),
  })),
);

const encodedTypeKey = encodeKey(typeKey);

class JsonWriter {
  private depth = 0;
  /** Whether the innermost open object or array has no member yet. */
  private empty = true;

  constructor(
    private readonly output: JsonOutput,
    private readonly pretty: boolean,
  ) {}

  value(node: Node, namesItsType: boolean): void {
    const { type } = node;
    if (type.primitive !== undefined) this.primitive(node);
    else if (type.kind === 'list') this.array(itemsOf(node.children?.[0]));
    else this.object(node, namesItsType || type.kind === 'resource');
  }

  private object(node: Node, namesItsType: boolean): void {
    const { type, children } = node;
    this.open(openBrace);
    if (namesItsType && (type.kind === 'resource' || !type.element(typeKey))) {
      this.key(encodedTypeKey);
      this.output.string(type.path);
    }
    if (type.kind === 'open') this.untypedMembers(node);
    else if (children) {
      const fields = fieldsOf(type);
      for (let index = 0; index < children.length; index++) {
        const slot = children[index];
        if (slot !== undefined) this.field(fields[index] as Field, slot);
      }
    }
    this.close(closeBrace);
  }

  private untypedMembers({ type, children }: Node): void {
    for (const { name, index } of type.elements) {
      const slot = children?.[index];
      if (slot === undefined) continue;
      if (Array.isArray(slot) && !slot.length) {
        this.key(name);
        this.array(slot);
      } else this.items(name, itemsOf(slot), Array.isArray(slot));
    }
  }

  private field(field: Field, slot: Node | Node[]): void {
    const { element, key } = field;
    const { repeats } = element;
    if (!Array.isArray(slot) && (slot.type.primitive === undefined || (slot.value !== undefined && !slot.children))) {
      this.key(key ?? choiceName(element, slot.type));
      if (repeats) this.array([slot], field);
      else this.value(slot, namesType(slot, field));
      return;
    }
    const items = itemsOf(slot);
    if (key) return this.items(element.name, items, repeats || items.length > 1, field);
    for (const name of new Set(items.map(({ type }) => element.nameFor(type)))) {
      const named = items.filter(({ type }) => element.nameFor(type) === name);
      this.items(name, named, repeats || named.length > 1);
    }
  }

  /** Writes `name` for the values, and `_name` for the ids and extensions of primitives. */
  private items(name: string, items: readonly Node[], asArray: boolean, field?: Field): void {
    const first = items[0];
    if (!first) return;
    if (items.some(hasValue)) {
      this.key(field?.key ?? name);
      if (asArray) this.array(items, field);
      else this.value(first, namesType(first, field));
    }
    if (!items.some(hasExtras)) return;
    this.key(`_${name}`);
    if (!asArray) return this.object(first, false);
    this.open(openBracket);
    for (const item of items) {
      this.member();
      if (hasExtras(item)) this.object(item, false);
      else this.output.ascii('null');
    }
    this.close(closeBracket);
  }

  private array(items: readonly Node[], field?: Field): void {
    this.open(openBracket);
    for (const item of items) {
      this.member();
      this.value(item, namesType(item, field));
    }
    this.close(closeBracket);
  }

  private primitive(node: Node): void {
    const { value } = node;
    const { primitive } = node.type;
    if (value === undefined) this.output.ascii('null');
    else if (primitive === 'decimal' || primitive === 'integer') this.output.ascii(jsonNumber(value, node));
    else if (primitive !== 'boolean') this.output.string(value);
    else if (value === 'true' || value === 'false') this.output.ascii(value);
    else throw unwritable(node, 'true or false');
  }

  private key(key: Uint8Array | string): void {
    this.member();
    if (typeof key !== 'string') this.output.bytes(key);
    else {
      this.output.string(key);
      this.output.byte(0x3a);
    }
    if (this.pretty) this.output.byte(0x20);
  }

  private member(): void {
    if (this.empty) this.empty = false;
    else this.output.byte(0x2c);
    if (this.pretty) this.newLine();
  }

  private open(bracket: number): void {
    this.output.byte(bracket);
    this.depth++;
    this.empty = true;
  }

  private close(bracket: number): void {
    this.depth--;
    if (this.pretty && !this.empty) this.newLine();
    this.output.byte(bracket);
    this.empty = false;
  }

  private newLine(): void {
    this.output.byte(0x0a);
    for (let column = this.depth * 2; column > 0; column--) this.output.byte(0x20);
  }
}

const choiceKeysOf = perType(() => new WeakMap<Element, Uint8Array>());

function choiceName(element: Element, type: Type): Uint8Array {
  const keys = choiceKeysOf(type);
  let key = keys.get(element);
  if (!key) keys.set(element, (key = encodeKey(element.nameFor(type))));
  return key;
}

function namesType(node: Node, field: Field | undefined): boolean {
  if (!field) return false;
  return field.polymorphic || (node.type.kind === 'logical' && outgrowsElement(node, field.element));
}

function hasValue({ type, value }: Node): boolean {
  return type.primitive === undefined || value !== undefined;
}

function hasExtras({ type, children }: Node): boolean {
  return type.primitive !== undefined && children !== undefined && children.some((slot) => itemsOf(slot).length > 0);
}

/** XML allows `+1`, `007`, `.5` and `5.`, which JSON writes differently. */
function jsonNumber(text: string, node: Node): string {
  if (/^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/.test(text)) return text;
  const parts = /^(?:\+|(-))?(?=\.?\d)(\d*)(?:(\.\d+)|\.)?([eE][+-]?\d+)?$/.exec(text.trim());
  if (!parts) throw unwritable(node, 'a number');
  const [, sign = '', whole = '', fraction = '', exponent = ''] = parts;
  return sign + (whole.replace(/^0+/, '') || '0') + fraction + exponent;
}

function unwritable(node: Node, wanted: string): Error {
  const message = `"${node.value}" cannot be written as JSON: a value of type ${node.type.name} must be ${wanted}.`;
  return failure('failed', message, { code: 'value', path: pathOf(node) });
}
