import { addChild, itemsOf, Node, slotOf } from '../../model/node.js';
import type { Element, Type } from '../../model/type.js';
import { defaultMaxDepth } from '../depth.js';
import type { Reading } from '../reading.js';
import { jsonForm, keysOf, typeKey, type JsonForm, type Key } from './keys.js';
import { UntypedReader } from './read-untyped.js';
import { closeBrace, closeBracket, JsonScanner, nullStart, openBrace, openBracket, quote } from './scanner.js';

/** Builds the tree straight from the text, led by the types. */
export function readJson(reading: Reading): Node {
  const scanner = new JsonScanner(reading.source, reading.options.maxDepth ?? defaultMaxDepth);
  const { type, types } = reading.options;
  const root =
    type === 'untyped'
      ? new UntypedReader(scanner, types.core, (start) => reading.gap(start)).read()
      : new JsonReader(reading, scanner).readRoot(type);
  scanner.end();
  if (!root) throw reading.refuse('The content is null.', 0);
  return root;
}

class JsonReader {
  /** The keys of all objects that are still open, as a stack. */
  private readonly openKeys: Key[] = [];
  private openKeyCount = 0;
  /** The open objects with a gap: a list item that has nothing yet, and that the twin key may still fill. */
  private withGaps: Set<Node> | undefined = undefined;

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
      return reading.place(this.readObject(new Node(type), true), start, scanner.position);
    });
  }

  private readObject(node: Node, namesItsType = false): Node {
    const { scanner, openKeys } = this;
    if (!scanner.enter(closeBrace)) return node;
    const keys = keysOf(node.type);
    const firstKey = this.openKeyCount;
    let highestRank = -1;
    let otherKeys: Set<string> | undefined;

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
        this.readElement(node, key);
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
    if (this.withGaps?.delete(node)) this.closeGaps(node);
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

  private readElement(owner: Node, key: Key): void {
    const { scanner } = this;
    const { element } = key;
    const code = scanner.peek();
    const start = scanner.position;
    const twins = slotOf(owner, element) === undefined ? undefined : this.findTwins(owner, key);
    if (code !== openBracket) {
      if (element.repeats && code !== nullStart) this.bent(owner, key, start, 'must be an array, even for one item');
      this.readItem(owner, key, code, twins?.[0]);
      return;
    }
    if (!element.repeats) this.bent(owner, key, start, 'takes one value, not an array');
    if (!scanner.enter(closeBracket)) {
      if (element.repeats) this.bent(owner, key, start, 'is an empty array, and should be left out');
      return;
    }
    let position = 0;
    do this.readItem(owner, key, scanner.peek(), twins?.[position++]);
    while (scanner.next(closeBracket));
  }

  /** The nodes that `name` has made for `_name`, or the other way round. */
  private findTwins(owner: Node, { element, type }: Key): readonly Node[] {
    const items = itemsOf(slotOf(owner, element));
    const twins = element.choice ? items.filter((item) => item.type === type) : [...items];
    if (!twins.length && !element.repeats) this.reading.surplus(owner, element, this.scanner.position);
    return twins;
  }

  private readItem(owner: Node, key: Key, code: number, twin: Node | undefined): Node | undefined {
    const { scanner } = this;
    const { form, element, type } = key;
    const start = scanner.position;
    let node: Node | undefined;
    if (code === quote && form === 'string' && !key.extras && !twin) {
      node = addChild(owner, element.index, new Node(type, scanner.string()));
    } else if (code !== openBrace || (form !== 'object' && form !== 'named' && !key.extras)) {
      node = this.readScalar(owner, key, code, twin);
    } else if (key.extras) {
      node = this.readObject(twin ?? addChild(owner, element.index, new Node(type)));
    } else if (form === 'named' || (type.kind === 'logical' && scanner.opensWith(typeKey) && !type.element(typeKey))) {
      node = this.readNamed(owner, key);
    } else {
      node = this.readObject(addChild(owner, element.index, new Node(type)));
    }
    return node && this.reading.place(node, start, scanner.position);
  }

  private readScalar(owner: Node, key: Key, code: number, twin: Node | undefined): Node | undefined {
    const { scanner, reading } = this;
    const { element } = key;
    const start = scanner.position;
    const found = scalarForm(code);
    const type = key.form === 'named' ? primitiveFor(element, found) : key.type;
    if (found && type?.primitive && !key.extras) {
      const node = twin ?? addChild(owner, element.index, new Node(type));
      node.value = code === quote ? scanner.string() : scanner.literal();
      const form = jsonForm(type);
      if (found !== form) this.bent(owner, key, start, `must be a JSON ${form}, not a ${found}`);
      return node;
    }
    scanner.skip();
    const holdsPlace = type?.primitive !== undefined && element.repeats;
    if (code !== nullStart) {
      const wanted = key.extras || !type?.primitive ? 'object' : jsonForm(type);
      const message = `"${key.name}" must be a JSON ${wanted} here, so this value was skipped.`;
      reading.skipped(message, `${reading.pathOf(owner)}.${key.name}`, start, scanner.position);
    } else if (!holdsPlace) {
      this.bent(owner, key, start, 'is null, and should be left out');
    }
    if (!holdsPlace || twin) return undefined;
    (this.withGaps ??= new Set()).add(owner);
    return addChild(owner, element.index, new Node(type));
  }

  private readNamed(owner: Node, key: Key): Node | undefined {
    const { scanner, reading } = this;
    const { element } = key;
    const start = scanner.position;
    const name = scanner.lookAhead(typeKey);
    const named = name === undefined ? reading.defaultType(element) : reading.itemType(element, name);
    const type = key.form === 'named' ? named : (named ?? key.type);
    if (!type || type.primitive) {
      scanner.skip();
      const cause = name === undefined ? `It has no "${typeKey}".` : reading.unknownType(name, key.type);
      reading.skipped(`An item of "${key.name}" was skipped. ${cause}`, `${reading.pathOf(owner)}.${key.name}`, start);
      return undefined;
    }
    const node = reading.addInstance(owner, element, type, start, (attempt) => {
      scanner.position = start;
      this.readObject(attempt, true);
    });
    // A resource whose shape was settled earlier has not been read again.
    if (scanner.position === start) scanner.skip();
    return node;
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
