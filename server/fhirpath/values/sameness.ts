import { childrenNamed, childText, forEachChild, isUntyped, itemsOf, type Node } from '../../model/node.js';
import { valued, type Context } from '../context.js';
import { equivalentDecimals, printDecimal } from './decimal.js';
import { areComparable, inCommonUnit, orderOf } from './order.js';
import { haveSameUnit, isNumber, isQuantity, quantityOf, type Quantity } from './quantity.js';
import { instantOf, temporalOf } from './temporal.js';

/** FHIRPath's `=` on two items. Absent where precision, units or a missing value leave it open. */
export function areEqual(left: Node, right: Node, context: Context): boolean | undefined {
  const [leftKind, rightKind] = [left.type.primitive, right.type.primitive];
  const { inMap } = context.scope;
  if (leftKind && rightKind) {
    if (left.value === undefined || right.value === undefined) {
      return left.value === right.value
        ? haveSameChildren(left, right, context, areEqualLists)
        : inMap
          ? false
          : undefined;
    }
    // In a map, as in the HL7 engine, text equals any primitive that is written the same.
    if (leftKind === 'string' || rightKind === 'string') {
      return left.value === right.value && (inMap || leftKind === rightKind);
    }
    if (leftKind === rightKind && left.value === right.value) return true;
  } else if (!areMeasures(left, right)) {
    return !leftKind && !rightKind && haveSameChildren(left, right, context, areEqualLists);
  }
  const order = orderOf(left, right, context);
  return order === 'open' ? undefined : order === 0;
}

export function areEqualLists(left: readonly Node[], right: readonly Node[], context: Context): boolean | undefined {
  if (left.length !== right.length) return false;
  let result: boolean | undefined = true;
  for (const [position, item] of left.entries()) {
    const equal = areEqual(item, right[position] as Node, context);
    if (equal === false) return false;
    result &&= equal;
  }
  return result;
}

/** Whether both are to be compared as amounts. `< 5 mg` is not `5 mg`, so comparators must agree. */
function areMeasures(left: Node, right: Node): boolean {
  return !!quantityOf(left) && !!quantityOf(right) && childText(left, 'comparator') === childText(right, 'comparator');
}

function haveSameChildren(
  left: Node,
  right: Node,
  context: Context,
  same: (left: readonly Node[], right: readonly Node[], context: Context) => boolean | undefined,
  ignored?: string,
): boolean {
  if (left === right) return true;
  const related = left.type.isA(right.type.name) || right.type.isA(left.type.name);
  if (!related && !(left.type.primitive && right.type.primitive)) return false;
  const covers = (one: Node, other: Node, compare: boolean): boolean =>
    one.type.elements.every(({ name, index }) => {
      const items = itemsOf(one.children?.[index]);
      if (items.length === 0 || (name === ignored && !isUntyped(one.type))) return true;
      const others = childrenNamed(other, name);
      return compare ? same(items, others, context) === true : others.length > 0;
    });
  return covers(left, right, true) && covers(right, left, false);
}

const normalized = (text = ''): string => text.toLowerCase().replace(/\s+/g, ' ').trim();

function areEquivalent(left: Node, right: Node, context: Context): boolean {
  if (valued(left)?.type.primitive === 'string' && valued(right)?.type.primitive === 'string') {
    return normalized(left.value) === normalized(right.value);
  }
  const [a, b] = [quantityOf(left), quantityOf(right)];
  if (a && b && areMeasures(left, right)) {
    const amounts = inCommonUnit(a, b, context);
    return amounts !== undefined && equivalentDecimals(...amounts);
  }
  if (left.type.primitive || right.type.primitive) return areEqual(left, right, context) === true;
  const [first, second] = [codingsOf(left), codingsOf(right)];
  if (first.length && second.length) return first.some((coding) => second.includes(coding));
  return haveSameChildren(left, right, context, areEquivalentLists, 'id');
}

/** FHIR makes Codings equivalent by system and code alone, and CodeableConcepts by any Coding in common. */
function codingsOf(node: Node): string[] {
  if (node.type.name === 'CodeableConcept') return childrenNamed(node, 'coding').flatMap(codingsOf);
  const code = node.type.name === 'Coding' ? childText(node, 'code') : undefined;
  return code === undefined ? [] : [`${childText(node, 'system') ?? ''}|${code}`];
}

/** FHIRPath's `~`, for which order is free. */
export function areEquivalentLists(left: readonly Node[], right: readonly Node[], context: Context): boolean {
  if (left.length !== right.length) return false;
  const unmatched = [...right];
  return left.every((item) => {
    const position = unmatched.findIndex((other) => areEquivalent(item, other, context));
    return position >= 0 && unmatched.splice(position, 1).length > 0;
  });
}

/** The same for items that are equal, and seldom the same for others. */
function hashOf(node: Node, hashAmount: (quantity: Quantity) => string): string {
  if (isQuantity(node.type)) {
    const quantity = quantityOf(node);
    return quantity ? hashAmount(quantity) : 'quantity';
  }
  if (isNumber(node)) return String(Number(node.value));
  const temporal = temporalOf(node);
  if (temporal) return String(instantOf(temporal));
  if (node.value !== undefined) return node.value;
  const parts: string[] = [];
  forEachChild(node, (child) => parts.push(hashOf(child, hashAmount)));
  return parts.sort().join();
}

/** A set under FHIRPath's `=`, which keeps `distinct()` and unions linear. */
export class ItemSet {
  private readonly buckets = new Map<string, Node[]>();
  private readonly units: Quantity[] = [];
  /** Once one unit converts to another, quantities with different amounts may be equal. */
  private unitsConvert = false;

  constructor(
    private readonly context: Context,
    items: readonly Node[] = [],
  ) {
    for (const item of items) this.add(item);
  }

  has(item: Node): boolean {
    return this.isIn(this.hash(item), item);
  }

  /** Whether the item is new. */
  add(item: Node): boolean {
    const hash = this.hash(item);
    if (this.isIn(hash, item)) return false;
    this.put(hash, item);
    return true;
  }

  private hash(item: Node): string {
    const { unitsConvert } = this;
    const hash = hashOf(item, (quantity) => this.hashAmount(quantity));
    if (unitsConvert === this.unitsConvert) return hash;
    const members = [...this.buckets.values()].flat();
    this.buckets.clear();
    for (const member of members) this.put(this.hash(member), member);
    return this.hash(item);
  }

  private hashAmount(quantity: Quantity): string {
    const { units, context } = this;
    if (!this.unitsConvert && !units.some((other) => haveSameUnit(other, quantity))) {
      this.unitsConvert = units.some((other) => areComparable(other, quantity, context));
      units.push(quantity);
    }
    return this.unitsConvert ? 'quantity' : `${Number(printDecimal(quantity.value))} quantity`;
  }

  private put(hash: string, item: Node): void {
    const bucket = this.buckets.get(hash);
    if (bucket) bucket.push(item);
    else this.buckets.set(hash, [item]);
  }

  private isIn(hash: string, item: Node): boolean {
    return this.buckets.get(hash)?.some((other) => areEqual(item, other, this.context)) ?? false;
  }
}

export function distinct(items: readonly Node[], context: Context): readonly Node[] {
  if (items.length < 2) return items;
  const seen = new ItemSet(context);
  return items.filter((item) => seen.add(item));
}
