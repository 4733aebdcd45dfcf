import { treeFromJson } from '../formats/read.js';
import { failure, SmelterError } from '../model/issue.js';
import { ExactNumber, isJsonObject, objectOf, type JsonValue } from '../model/json.js';
import { isUntyped, itemsOf, type Node } from '../model/node.js';
import { pathOf } from '../model/path.js';
import type { Types } from '../model/types.js';
import { isTemporalKind, parseTemporal } from './values/temporal.js';

function fitsPrimitive({ type: { primitive } }: Node, value: JsonValue): boolean {
  const isNumber = Number.isFinite(value) || value instanceof ExactNumber;
  if (primitive === 'boolean') return typeof value === 'boolean';
  if (primitive === 'decimal') return isNumber;
  if (primitive === 'integer') return Number.isInteger(value);
  if (typeof value !== 'string' || value === '') return false;
  if (primitive === 'long') return /^-?\d+$/.test(value);
  return !isTemporalKind(primitive) || parseTemporal(primitive, value) !== undefined;
}

function checkFit(match: Node, value: JsonValue, types: Types): void {
  if (match.parent && isUntyped(match.parent.type)) return;
  if (!(match.type.primitive ? fitsPrimitive(match, value) : isJsonObject(value))) {
    throw failure('failed', `The new value is not a valid ${match.type.path}.`, { path: pathOf(match) });
  }
  if (match.type.primitive) return;
  treeFromJson(value, {
    types,
    type: match.type.kind === 'resource' ? types.core.get('Resource') : match.type,
    onIssue(issue) {
      throw new SmelterError('failed', [{ ...issue, severity: 'error' }]);
    },
  });
}

function copyOf(value: JsonValue): JsonValue {
  if (Array.isArray(value)) return value.map(copyOf);
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, item && copyOf(item)]));
}

/**
 * A copy of the JSON with a value in the place of each match. It edits the JSON and not the tree that was read from
 * it, so that what the tree does not hold, such as unknown elements and nulls, is kept.
 */
export function replaceMatches(
  json: JsonValue,
  root: Node,
  matches: readonly Node[],
  value: JsonValue,
  types: Types,
): JsonValue {
  const wanted = new Set(matches);
  const onTheWay = new Set<Node>();
  for (const match of wanted) {
    let top = match;
    for (; top.parent; top = top.parent) onTheWay.add(top.parent);
    if (top !== root) throw failure('failed', 'The expression gives a computed value, which has no place to update.');
    checkFit(match, value, types);
  }

  function edit(node: Node, data: JsonValue | undefined): JsonValue {
    if (wanted.has(node)) return copyOf(value);
    if (node.type.kind === 'list') return editItems(itemsOf(node.children?.[0]), data, true, hasNewValue);
    const object = objectOf(data) ?? {};
    const changes = new Map<string, JsonValue>();
    for (const element of node.type.elements) {
      const items = itemsOf(node.children?.[element.index]);
      // The id and extensions of a primitive stand beside its value, under `_name`.
      for (const [prefix, isChanged] of [
        ['', hasNewValue],
        ['_', hasNewExtras],
      ] as const) {
        const changed = items.find(isChanged);
        if (!changed) continue;
        const key = prefix + element.nameFor(changed.type);
        const old = object[key] ?? (element.repeats ? items.map(() => null) : undefined);
        changes.set(key, editItems(items, old, isUntyped(node.type), isChanged));
      }
    }
    return { ...object, ...Object.fromEntries(changes) };
  }

  function editItems(
    items: readonly Node[],
    data: JsonValue | undefined,
    skipsNulls: boolean,
    isChanged: (item: Node) => boolean,
  ): JsonValue {
    const list = Array.isArray(data) ? data : [data];
    const places = list.flatMap((item, place) => (skipsNulls && item === null ? [] : [place]));
    if (places.length !== items.length) {
      const path = items[0] && pathOf(items[0]);
      throw failure('failed', 'This list holds items that could not be read, so it cannot be updated.', { path });
    }
    const edited = list.map((item) => item ?? null);
    for (const [position, item] of items.entries()) {
      const place = places[position] as number;
      if (isChanged(item)) edited[place] = edit(item, list[place]);
    }
    return Array.isArray(data) ? edited : (edited[0] ?? null);
  }

  const hasNewExtras = (node: Node): boolean =>
    node.type.primitive !== undefined && !wanted.has(node) && onTheWay.has(node);
  const hasNewValue = (node: Node): boolean => wanted.has(node) || (!node.type.primitive && onTheWay.has(node));
  return edit(root, copyOf(json));
}
