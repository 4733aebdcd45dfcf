import { addChild, itemsOf, Node, slotOf } from '../../model/node.js';
import type { Element, Type } from '../../model/type.js';
import { defaultMaxDepth } from '../depth.js';
import type { Reading } from '../reading.js';
import { jsonForm, keysOf, type JsonForm, type Key } from './keys.js';
import { readUntyped } from './read-untyped.js';
import { closeBrace, closeBracket, JsonScanner, nullStart, openBrace, openBracket, quote } from './scanner.js';

/** Builds the tree straight from the text, led by the types. */
export function readJson(reading: Reading): Node {
  const scanner = new JsonScanner(reading.source, reading.options.maxDepth ?? defaultMaxDepth);
  const { type, types } = reading.options;
  const root = type === 'untyped' ? readUntyped(scanner, types.core) : new JsonReader(reading, scanner).readRoot(type);
  scanner.end();
  if (!root) throw reading.refuse('The content is null.', 0);
  return root;
}

const typeKey = 'resourceType';

class JsonReader {
  /** The keys of all objects that are still open, as a stack. */
  private readonly openKeys: Key[] = [];
  private openKeyCount = 0;

  constructor(
    private readonly reading: Reading,
    private readonly scanner: JsonScanner,
  ) {}

  readRoot(expected: Type | undefined): Node {
    const { reading, scanner } = this;
    const code = scanner.peek();
    const start = scanner.position;
    if (code !== openBrace) {
      scanner.skip();
      const found = code === openBracket ? 'an array' : 'a single value';
      throw reading.refuse(`${expected?.name ?? 'A resource'} must be a JSON object, but this is ${found}.`, start);
    }
    const name = expected?.element(typeKey) ? undefined : scanner.lookAhead(typeKey);
    return reading.readInstance(reading.rootType(expected, name, start), start, (type) => {
      scanner.position = start;
      return this.readObject(new Node(type), true);
    });
  }

  private readObject(node: Node, namesItsType = false): Node {
    const { scanner, openKeys } = this;
    if (!scanner.enter(closeBrace)) return node;
    const keys = keysOf(node.type);
    const firstKey = this.openKeyCount;
    let highestRank = -1;
    let otherKeys: Set<string> | undefined;
    let hasGaps = false;
    let typeKeys = 0;
    do {
      scanner.peek();
      const start = scanner.position;
      const key = keys.read(scanner);
      if (typeof key !== 'string') {
        // A key that comes in the usual order cannot have come before.
        if (key.rank > highestRank) highestRank = key.rank;
        else if (this.hasCome(key, firstKey)) throw scanner.duplicate(key.name, start);
        openKeys[this.openKeyCount++] = key;
        if (this.readElement(node, key)) hasGaps = true;
      } else if (namesItsType && key === typeKey) {
        if (typeKeys++) throw scanner.duplicate(key, start);
        scanner.skip();
      } else {
        if (otherKeys?.has(key)) throw scanner.duplicate(key, start);
        (otherKeys ??= new Set()).add(key);
        this.skipUnknown(node, key, start);
      }
    } while (scanner.next(closeBrace));
    this.openKeyCount = firstKey;
    if (hasGaps) this.closeGaps(node);
    return node;
  }

  private hasCome(key: Key, firstKey: number): boolean {
    for (let at = firstKey; at < this.openKeyCount; at++) if (this.openKeys[at] === key) return true;
    return false;
  }

  private skipUnknown(owner: Node, key: string, start: number): void {
    const { reading } = this;
    this.scanner.skip();
    const isNote = key === 'fhir_comments' || (key === typeKey && owner.type.kind === 'logical');
    if (isNote) reading.bent(`"${key}" is not an element, and was ignored.`, reading.pathOf(owner), start);
    else reading.unknownElement(owner, key, start);
  }

  /** Tells whether it left a gap: a primitive that has nothing yet, and that the twin key may still fill. */
  private readElement(owner: Node, key: Key): boolean {
    const { scanner } = this;
    const { element } = key;
    const code = scanner.peek();
    const start = scanner.position;
    const twins = slotOf(owner, element) === undefined ? undefined : this.findTwins(owner, key);
    if (code !== openBracket) {
      if (element.repeats && code !== nullStart) this.bent(owner, key, start, 'must be an array, even for one item');
      return this.readItem(owner, key, code, twins?.[0]);
    }
    if (!element.repeats) this.bent(owner, key, start, 'takes one value, not an array');
    if (!scanner.enter(closeBracket)) {
      if (element.repeats) this.bent(owner, key, start, 'is an empty array, and should be left out');
      return false;
    }
    let hasGaps = false;
    let position = 0;
    do if (this.readItem(owner, key, scanner.peek(), twins?.[position++])) hasGaps = true;
    while (scanner.next(closeBracket));
    return hasGaps;
  }

  /** The nodes that `name` has made for `_name`, or the other way round. */
  private findTwins(owner: Node, { element, type }: Key): readonly Node[] {
    const items = itemsOf(slotOf(owner, element));
    const twins = element.choice ? items.filter((item) => item.type === type) : [...items];
    if (!twins.length && !element.repeats) this.reading.surplus(owner, element, this.scanner.position);
    return twins;
  }

  private readItem(owner: Node, key: Key, code: number, twin: Node | undefined): boolean {
    const { form, element } = key;
    if (code === quote && form === 'string' && !key.extras && !twin) {
      addChild(owner, element.index, new Node(key.type, this.scanner.string()));
    } else if (code === openBrace && form === 'object') {
      this.readObject(addChild(owner, element.index, new Node(key.type)));
    } else if (code === openBrace && key.extras) {
      this.readObject(twin ?? addChild(owner, element.index, new Node(key.type)));
    } else if (code === openBrace && form === 'named') {
      this.readNamed(owner, key);
    } else {
      return this.readScalar(owner, key, code, twin);
    }
    return false;
  }

  private readScalar(owner: Node, key: Key, code: number, twin: Node | undefined): boolean {
    const { scanner, reading } = this;
    const start = scanner.position;
    const found = scalarForm(code);
    const type = key.form === 'named' ? primitiveFor(key.element, found) : key.type;
    if (found && type?.primitive && !key.extras) {
      const node = twin ?? addChild(owner, key.element.index, new Node(type));
      node.value = code === quote ? scanner.string() : scanner.literal();
      const form = jsonForm(type);
      if (found !== form) this.bent(owner, key, start, `must be a JSON ${form}, not a ${found}`);
      return false;
    }
    scanner.skip();
    if (code !== nullStart) {
      const wanted = key.extras || !type?.primitive ? 'object' : jsonForm(type);
      const message = `"${key.name}" must be a JSON ${wanted} here, so this value was skipped.`;
      reading.skipped(message, `${reading.pathOf(owner)}.${key.name}`, start, scanner.position);
    } else if (!type?.primitive || !key.element.repeats) {
      this.bent(owner, key, start, 'is null, and should be left out');
    }
    if (twin || !type?.primitive || !key.element.repeats) return false;
    addChild(owner, key.element.index, new Node(type));
    return true;
  }

  private readNamed(owner: Node, key: Key): void {
    const { scanner, reading } = this;
    const { element } = key;
    const start = scanner.position;
    const name = scanner.lookAhead(typeKey);
    const type = name === undefined ? reading.defaultType(element) : reading.itemType(element, name);
    if (!type || type.primitive) {
      scanner.skip();
      const cause = name === undefined ? `It has no "${typeKey}".` : reading.unknownType(name, key.type);
      reading.skipped(`An item of "${key.name}" was skipped. ${cause}`, `${reading.pathOf(owner)}.${key.name}`, start);
      return;
    }
    reading.addInstance(owner, element, type, start, (node) => {
      scanner.position = start;
      this.readObject(node, true);
    });
    // A resource whose shape was settled earlier has not been read again.
    if (scanner.position === start) scanner.skip();
  }

  private closeGaps(owner: Node): void {
    const { reading } = this;
    const { children = [] } = owner;
    for (const { index, name } of owner.type.elements) {
      const items = itemsOf(children[index]);
      const kept = items.filter((item) => !item.type.primitive || item.value !== undefined || item.children);
      if (kept.length === items.length) continue;
      children[index] = kept.length ? kept : undefined;
      const message = `"${name}" has an item with neither a value nor an extension, which should be left out.`;
      reading.bent(message, `${reading.pathOf(owner)}.${name}`, this.scanner.position - 1);
    }
  }

  private bent(owner: Node, { name }: Key, start: number, fault: string): void {
    this.reading.bent(`"${name}" ${fault}.`, `${this.reading.pathOf(owner)}.${name}`, start);
  }
}

function scalarForm(code: number): JsonForm | undefined {
  if (code === quote) return 'string';
  if (code === openBrace || code === openBracket || code === nullStart) return undefined;
  return code === 0x74 || code === 0x66 ? 'boolean' : 'number';
}

function primitiveFor({ types }: Element, form: JsonForm | undefined): Type | undefined {
  const fitting = types.filter((type) => jsonForm(type) === form);
  // Of the number types, only decimal holds every number.
  return fitting.find(({ primitive }) => primitive === 'decimal') ?? fitting[0] ?? types.find((type) => type.primitive);
}
