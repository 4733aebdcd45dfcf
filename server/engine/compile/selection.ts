import { treeFromJson } from '../../formats/read.js';
import type { Source, SourceListMode } from '../../language/structure-map.js';
import { failure } from '../../model/issue.js';
import { Node } from '../../model/node.js';
import type { Type } from '../../model/type.js';
import { showItems, type Frame } from '../run.js';
import { siteOf, type Scope } from '../scope.js';
import { compileFocused, compileItems, compileTest, type Evaluator } from './expression.js';
import { nameAsDefault } from './loose.js';

export type Items = Node | readonly Node[] | undefined;

type Stage = (items: readonly Node[], frame: Frame) => readonly Node[];

/** The match is exact: `string` skips a `code`, and `Quantity` an `Age`. */
export function compileTypeFilter(name: string, { map }: Scope): (item: Node | undefined) => boolean {
  const url = map.findType(name, 'source')?.url;
  let lastType: Type | undefined;
  let lastAnswer = false;
  return (item) => {
    if (!item || item.type.kind === 'open') return false;
    if (item.type !== lastType) {
      lastType = item.type;
      lastAnswer = lastType.url === url || lastType.isNamed(name);
    }
    return lastAnswer;
  };
}

const listModes: Readonly<Record<SourceListMode, Stage>> = {
  first: (items) => items.slice(0, 1),
  not_first: (items) => items.slice(1),
  last: (items) => items.slice(-1),
  not_last: (items) => items.slice(0, -1),
  only_one(items) {
    if (items.length > 1) throw failure('failed', `The source is marked only_one, but has ${items.length} items.`);
    return items;
  },
};

/**
 * The stages of a source that must see all its items before the rule fires; nothing for a source that needs none.
 * `scope` holds the item, and `outer` is the one around the source.
 */
export function compileSelection(
  source: Source,
  condition: string | undefined,
  scope: Scope,
  outer: Scope,
): Stage | undefined {
  const { type, min, max, listMode, check, logMessage } = source;
  const fallback = compileDefault(source, outer);
  const counted = min !== undefined || max !== undefined;
  const readsOutput = condition !== undefined && mentionsTarget(condition, scope);
  if (!fallback && !counted && !listMode && !readsOutput && check === undefined && logMessage === undefined)
    return undefined;
  const whole = siteOf(outer, source);
  const onList =
    (stage: Stage): Stage =>
    (items, frame) => {
      frame.site = whole;
      return stage(items, frame);
    };
  const stages: Stage[] = [];
  if (fallback) stages.push((items, frame) => (items.length ? items : fallback(frame)));
  if (type !== undefined) {
    const hasType = compileTypeFilter(type, scope);
    stages.push((items) => items.filter(hasType));
  }
  if (counted) stages.push(onList(checkCount(min ?? 0, max ?? '*')));
  if (condition !== undefined) stages.push(filterStage(source, 'condition', scope, compileTest(condition, scope)));
  if (check !== undefined) stages.push(filterStage(source, 'check', scope, compileCheck(check, scope)));
  if (logMessage !== undefined) stages.push(filterStage(source, 'logMessage', scope, compileLog(logMessage, scope)));
  // List modes apply after `where`, though written before it: published maps rely on that.
  if (listMode) stages.push(onList(listModes[listMode]));
  return (items, frame) => stages.reduce((left, stage) => stage(left, frame), items);
}

/** A condition that may look at the output must judge every item before the first of them is written. */
function mentionsTarget(condition: string, { variables }: Scope): boolean {
  const words = new Set(condition.match(/\w+/g));
  return variables.some(({ name, kind }) => kind === 'target' && words.has(name));
}

function compileDefault(source: Source, scope: Scope): Evaluator | undefined {
  const { typedDefault } = source;
  if (typedDefault) {
    const { map } = scope;
    const site = siteOf(scope, source);
    return (frame) => {
      frame.site = site;
      const type = map.type(typedDefault.type, 'source');
      return [
        treeFromJson(typedDefault.json, {
          types: map.linker.types,
          type,
          onIssue: (issue) => frame.session.add(issue),
        }),
      ];
    };
  }
  if (source.defaultValue === undefined) {
    const name = nameAsDefault(source, scope);
    return name === undefined ? undefined : () => [new Node(scope.map.core('source').get('string'), name)];
  }
  return compileItems(source.defaultValue, siteOf(scope, source, 'defaultValue'), scope);
}

function checkCount(min: number, max: string): Stage {
  const most = max === '*' ? Infinity : Number(max);
  return (items) => {
    if (items.length >= min && items.length <= most) return items;
    throw failure('failed', `The source must have ${min}..${max} items, but has ${items.length}.`);
  };
}

type Test = (item: Node, frame: Frame) => boolean;

function filterStage(source: Source, field: string, scope: Scope, passes: Test): Stage {
  const site = siteOf(scope, source, field);
  return (items, frame) =>
    items.filter((item) => {
      if (--frame.session.fuel < 0) frame.session.checkLimits();
      frame.site = site;
      frame.slots[site.itemSlot] = item;
      return passes(item, frame);
    });
}

function compileCheck(check: string, scope: Scope): Test {
  const holds = compileTest(check, scope);
  return (item, frame) => {
    if (!holds(item, frame)) throw failure('failed', `The check (${check}) does not hold.`, { code: 'invariant' });
    return true;
  };
}

function compileLog(message: string, scope: Scope): Test {
  const evaluate = compileFocused(message, scope);
  return (item, frame) => {
    frame.session.log(showItems(evaluate(item, frame)));
    return true;
  };
}
