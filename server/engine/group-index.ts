import type { Group } from '../language/structure-map.js';
import type { Type } from '../model/type.js';
import type { LinkedMap } from './linked-map.js';

/** A group with the map whose aliases, imports and concept maps apply inside it. */
export interface LinkedGroup {
  readonly group: Group;
  readonly map: LinkedMap;
}

/** A `<<types>>` or `<<type+>>` group with two typed inputs, source first. */
export interface DefaultGroup extends LinkedGroup {
  readonly targetName: string;
  /** Absent if the name resolves nowhere. */
  readonly targetType: Type | undefined;
}

/** The groups of some maps, by name and by source type. Each table is built on first use. */
export class GroupIndex {
  private byName: Map<string, LinkedGroup[]> | undefined = undefined;
  private bySource: Map<string, DefaultGroup[]> | undefined = undefined;

  constructor(readonly maps: readonly LinkedMap[]) {}

  named(name: string): readonly LinkedGroup[] {
    if (!this.byName) {
      this.byName = new Map();
      for (const map of this.maps) for (const linked of map.groups) add(this.byName, linked.group.name, linked);
    }
    return this.byName.get(name) ?? [];
  }

  /** The default groups for exactly this source type, of whichever release. Base types never match. */
  defaultsFor(source: Type): readonly DefaultGroup[] {
    this.bySource ??= this.indexDefaults();
    return [...(this.bySource.get(source.url) ?? []), ...(this.bySource.get(source.name) ?? [])];
  }

  private indexDefaults(): Map<string, DefaultGroup[]> {
    const index = new Map<string, DefaultGroup[]>();
    for (const { group, map } of this.maps.flatMap(({ groups }) => groups)) {
      const [source, target, third] = group.inputs;
      if (!group.typeMode || third || source?.mode !== 'source' || target?.mode !== 'target') continue;
      if (source.type === undefined || target.type === undefined) continue;
      const key = map.findType(source.type, 'source')?.url ?? source.type;
      add(index, key, { group, map, targetName: target.type, targetType: map.findType(target.type, 'target') });
    }
    return index;
  }
}

function add<T>(index: Map<string, T[]>, key: string, item: T): void {
  const others = index.get(key);
  if (others) others.push(item);
  else index.set(key, [item]);
}
