import { failure } from '../model/issue.js';
import type { Element, Type } from '../model/type.js';
import { textElementOf } from './copy.js';
import type { DefaultGroup } from './group-index.js';
import type { LinkedMap } from './linked-map.js';
import { fittingType } from './type-choice.js';

/**
 * What the simple form does with an item of a type: the type that it creates, and the default group that fills it.
 * With no group, the item is copied. `own` is the type that the target element has whatever is written to it.
 */
export function defaultRoute(
  from: Type,
  element: Element | undefined,
  own: Type | undefined,
  map: LinkedMap,
  loose: boolean,
): { type: Type; group?: DefaultGroup } {
  const chooser = own ? undefined : map.findDefaultGroup(from);
  const wanted = own ?? (chooser ? chooser.map.type(chooser.targetName, 'target') : from);
  const type = own ?? (element && fittingType(element, wanted)) ?? wanted;
  const group = map.findDefaultGroup(from, type) ?? chooser;
  const canCopy = from.primitive ? type.primitive || (loose && textElementOf(type)) : from.isA(type.name);
  if (group || canCopy) return { type, group };
  const remedy = 'Add a <<types>> group for the pair, or call a group with "then".';
  throw failure('failed', `No default group maps ${from.name} to ${type.name}. ${remedy}${map.missingImportsNote()}`);
}
