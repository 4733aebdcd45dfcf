import type { CoreTypes } from '../../model/core-types.js';
import { Node, setChild, setChildren } from '../../model/node.js';
import { openType } from '../../model/type.js';
import { closeBrace, closeBracket, openBrace, openBracket, quote, type JsonScanner } from './scanner.js';

/** Reads a value that has no definition. `null` is absent. */
export function readUntyped(scanner: JsonScanner, core: CoreTypes): Node | undefined {
  const code = scanner.peek();
  if (code === quote) return new Node(core.get('string'), scanner.string());
  if (code === openBrace) return readObject(scanner, core);
  if (code === openBracket) {
    const list = new Node(openType(core.release, 'list'));
    setChildren(list, 0, readItems(scanner, core));
    return list;
  }
  const literal = scanner.literal();
  return literal === 'null' ? undefined : new Node(core.get(literalTypeName(literal)), literal);
}

function literalTypeName(literal: string): string {
  if (literal === 'true' || literal === 'false') return 'boolean';
  return /^-?\d{1,15}$/.test(literal) ? 'integer' : 'decimal';
}

function readObject(scanner: JsonScanner, core: CoreTypes): Node {
  const node = new Node(openType(core.release));
  if (!scanner.enter(closeBrace)) return node;
  do {
    scanner.peek();
    const start = scanner.position;
    const key = scanner.key();
    if (node.type.element(key)) throw scanner.duplicate(key, start);
    const { index } = node.type.openElement(key);
    if (scanner.peek() === openBracket) setChildren(node, index, readItems(scanner, core));
    else {
      const child = readUntyped(scanner, core);
      if (child) setChild(node, index, child);
    }
  } while (scanner.next(closeBrace));
  return node;
}

function readItems(scanner: JsonScanner, core: CoreTypes): Node[] {
  const items: Node[] = [];
  if (!scanner.enter(closeBracket)) return items;
  do {
    const item = readUntyped(scanner, core);
    if (item) items.push(item);
  } while (scanner.next(closeBracket));
  return items;
}
