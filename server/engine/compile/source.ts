import { elementSteps } from '../../language/element-path.js';
import type { Source } from '../../language/structure-map.js';
import { failure } from '../../model/issue.js';
import { itemsOf, Node, type Slot } from '../../model/node.js';
import { ElementReader } from '../element-reader.js';
import type { Frame, Step } from '../run.js';
import {
  bind,
  findSourceVariable,
  findVariable,
  newSlot,
  orFailLater,
  siteOf,
  unknownVariable,
  type Scope,
  type Variable,
} from '../scope.js';
import { compileItems, compileTest, findConstant } from './expression.js';
import { meansAbsent, nameAsDefault, unquotedCondition } from './loose.js';
import { compileSelection, compileTypeFilter, type Items } from './selection.js';

/** Compiles what runs for each item, in the scope that holds the item. */
type Continuation = (scope: Scope) => Step;

/** The items of a source. A lone item needs no list. */
type Finder = (frame: Frame) => Items;

export function compileSource(written: Source, scope: Scope, rest: Continuation): Step {
  let site = siteOf(scope, written, 'condition');
  let step: Step | undefined;
  const fail = orFailLater(() => {
    const { condition } = written;
    const read = scope.program.loose && condition !== undefined ? unquotedCondition(condition) : condition;
    site = siteOf(scope, written, 'context');
    step = compileContext({ source: written, condition: read }, scope, rest);
    return undefined;
  });
  return (
    step ??
    ((frame) => {
      frame.site = site;
      fail?.();
    })
  );
}

/** A source with its condition as this run reads it. */
interface Reading {
  readonly source: Source;
  readonly condition: string | undefined;
}

function compileContext(reading: Reading, scope: Scope, rest: Continuation): Step {
  const { source } = reading;
  const { context, element } = source;
  if (context === '@search') throw failure('failed', 'A map cannot search: Smelter runs it on its inputs alone.');
  if (context === '@expression') {
    const find = compileItems(element ?? '', siteOf(scope, source, 'element'), scope);
    return compileLoop(reading, find, { scope }, rest);
  }
  const steps = element === undefined ? [] : elementSteps(element);
  const variable = findSourceVariable(scope, context);
  if (variable) return compilePath(reading, variable, steps, scope, rest);
  const constant = findConstant(context, scope);
  if (!constant) throw unknownVariable(scope, context);
  if (steps.length === 0) return compileLoop(reading, constant, { scope }, rest);
  const holder: Variable = { name: context, kind: 'source', slot: newSlot(scope) };
  return forEachItem(constant, holder.slot, compilePath(reading, holder, steps, scope, rest));
}

/** `src.a.b` is a hidden rule on `src.a` with the rest inside it, so a list mode or a default applies within each `a`. */
function compilePath(
  reading: Reading,
  context: Variable,
  steps: readonly string[],
  scope: Scope,
  rest: Continuation,
): Step {
  const [name, ...further] = steps;
  const { slot } = context;
  if (name === undefined) return compileLoop(reading, (frame) => frame.slots[slot], { scope, context }, rest);
  const reader = new ElementReader(name);
  const find = (frame: Frame): Slot => {
    const node = frame.slots[slot];
    return node && reader.read(node);
  };
  if (further.length === 0) return compileLoop(reading, find, { scope, context, element: name }, rest);
  if (firesWhenAbsent(reading, scope)) {
    const readers = further.map((step) => new ElementReader(step));
    const findAll: Finder = (frame) =>
      readers.reduce((items, next) => items.flatMap((item) => itemsOf(next.read(item))), itemsOf(find(frame)));
    return compileLoop(reading, findAll, { scope, context, element: further.at(-1) }, rest);
  }
  const hidden: Variable = { name, kind: context.kind, slot: newSlot(scope) };
  return forEachItem(find, hidden.slot, compilePath(reading, hidden, further, scope, rest));
}

function firesWhenAbsent({ source, condition }: Reading, scope: Scope): boolean {
  return (scope.program.loose && meansAbsent(condition ?? '')) || nameAsDefault(source, scope) !== undefined;
}

interface Origin {
  readonly scope: Scope;
  readonly context?: Variable;
  readonly element?: string;
}

function compileLoop(reading: Reading, find: Finder, origin: Origin, rest: Continuation): Step {
  const { source, condition } = reading;
  const { scope, item } = bindItem(source, origin);
  const { slot } = item;
  const next = rest(scope);
  if (scope.program.loose && meansAbsent(condition ?? '')) {
    return (frame) => {
      frame.slots[slot] = undefined;
      if (listOf(find(frame)).length === 0) next(frame);
    };
  }
  const select = compileSelection(source, condition, scope, {
    ...origin.scope,
    item: origin.context ?? origin.scope.item,
  });
  if (select) return forEachItem((frame) => select(listOf(find(frame)), frame), slot, next);
  return forEachItem(find, slot, compileFilters(source, condition, scope, next));
}

/** A type and a `where` need no list, so each item is tested just before it fires. */
function compileFilters(source: Source, condition: string | undefined, scope: Scope, next: Step): Step {
  const site = siteOf(scope, source, 'condition');
  const slot = site.itemSlot;
  let step = next;
  if (condition !== undefined) {
    const holds = compileTest(condition, scope);
    step = (frame) => {
      frame.site = site;
      if (holds(frame.slots[slot], frame)) next(frame);
    };
  }
  if (source.type === undefined) return step;
  const hasType = compileTypeFilter(source.type, scope);
  return (frame) => {
    if (hasType(frame.slots[slot])) step(frame);
  };
}

function bindItem(
  { variable, listMode }: Source,
  { scope: outer, context, element }: Origin,
): { scope: Scope; item: Variable } {
  const slot = newSlot(outer);
  const picksOne = listMode === 'first' || listMode === 'last' || listMode === 'only_one';
  const loop = element === undefined ? context?.loop : picksOne ? undefined : { slot, element };
  const isImplicit = element === undefined && context?.kind === 'implicit';
  const item: Variable = { name: variable ?? '', kind: isImplicit ? 'implicit' : 'source', slot, loop };
  let scope: Scope = { ...outer, item };
  if (element !== undefined && !findVariable(outer, element, 'source'))
    scope = bind(scope, { ...item, name: element, kind: 'implicit' });
  return { scope: variable === undefined ? scope : bind(scope, { ...item, kind: 'source' }), item };
}

function listOf(items: Items): readonly Node[] {
  return items instanceof Node ? [items] : (items ?? []);
}

function forEachItem(find: Finder, slot: number, next: Step): Step {
  return (frame) => {
    const items = find(frame);
    if (items === undefined) return;
    const run = frame.session;
    if (items instanceof Node) {
      if (--run.fuel < 0) run.checkLimits();
      frame.slots[slot] = items;
      return next(frame);
    }
    // A rule may add to a list of the output that it reads, and fires only for the items that were there before.
    for (let index = 0, { length } = items; index < length; index++) {
      if (--run.fuel < 0) run.checkLimits();
      frame.slots[slot] = items[index];
      next(frame);
    }
  };
}
