import { treeFromJson } from '../formats/read.js';
import { isJsonObject } from '../model/json.js';
import { Node } from '../model/node.js';
import type { Type } from '../model/type.js';
import type { StatedValue } from './plan/plan.js';
import type { Rulebook } from './plan/rulebook.js';

/** The core type that a value's key names: `dateTime` for `minValueDateTime`. */
export function statedType({ type: suffix, json }: StatedValue, { catalog }: Rulebook): Type | undefined {
  return catalog.types.core.find(isJsonObject(json) ? suffix : suffix.charAt(0).toLowerCase() + suffix.slice(1));
}

/** A value of a definition as a new tree. */
export function statedNode({ json }: StatedValue, type: Type, { catalog: { types } }: Rulebook): Node {
  if (type.primitive || !isJsonObject(json)) return new Node(type, String(json));
  return treeFromJson(json, { types, type, onIssue: () => undefined });
}
