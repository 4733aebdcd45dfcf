import type { Input } from '../language/structure-map.js';
import { failure } from '../model/issue.js';
import { didYouMean } from '../model/suggestion.js';
import type { Type } from '../model/type.js';
import type { LinkedGroup } from './group-index.js';
import type { LinkedMap, Side } from './linked-map.js';
import { placeFailure } from './site.js';

export interface EntryInput {
  readonly name: string;
  readonly mode: Side;
  readonly type: Type | 'untyped';
  /** The URL in the `uses` line that gave the type, which may be that of a profile. */
  readonly definition?: string;
}

/** The group that a run starts with: the one named, or else the map's first. */
export function entryGroup(map: LinkedMap, name?: string): LinkedGroup {
  const found = name === undefined ? map.groups[0] : map.findGroup(name);
  if (found) return found;
  if (name === undefined) throw failure('failed', `The map ${map.label} has no group to run.`);
  const known = map.groups.map(({ group }) => group.name);
  throw failure('failed', `The map ${map.label} has no group "${name}".${didYouMean(name, known)}`);
}

/** No standard engine can run such a map, so it may take readings that conflict with the standard. */
export function isLoose({ map }: LinkedMap, { group }: LinkedGroup): boolean {
  const usesSource = map.structures.some(({ mode }) => mode === 'source');
  return !usesSource && group.inputs.some(({ mode, type }) => mode === 'source' && type === undefined);
}

/**
 * Other engines start a map on what it `uses`, and never read the first group's types. So a published map may name a
 * resource there that it does not use, and mean the one that it does.
 */
function isOverruled({ type: name = '', mode }: Input, { group, map }: LinkedGroup): boolean {
  if (group !== map.groups[0]?.group || group.inputs.filter((one) => one.mode === mode).length > 1) return false;
  const declared = map.findType(name, mode);
  if (declared?.kind !== 'resource' || (mode === 'source' && declared.facts.abstract)) return false;
  const used = map.structures(mode).map(({ url }) => map.linker.types.find(url));
  return used[0]?.kind === 'resource' && used.every((type) => type && type.name !== declared.name);
}

/** An input has its declared type, or else that of the `uses` line in its position, or of the first on its side. */
export function entryInputs(entry: LinkedGroup): EntryInput[] {
  const { group, map } = entry;
  const nameOf = (input: Input): string | undefined => {
    const used = map.map.structures.filter(({ mode }) => mode === input.mode);
    const { type } = input;
    const isKnown = type !== undefined && (map.findType(type, input.mode) || used.some(({ alias }) => alias === type));
    if (isKnown && !isOverruled(input, entry)) return type;
    const position = group.inputs.filter(({ mode }) => mode === input.mode).indexOf(input);
    return (used[position] ?? used[0])?.url ?? type;
  };
  return group.inputs.map((input) => {
    try {
      const { name, mode } = input;
      const typeName = nameOf(input);
      if (typeName === undefined) return { name, mode, type: 'untyped' };
      return { name, mode, type: map.type(typeName, mode), definition: map.structureNamed(typeName, mode)?.url };
    } catch (error) {
      throw placeFailure(error, { ...entry, part: input, itemSlot: -1 });
    }
  });
}
