import { withSnapshot } from '../../catalog/snapshot/snapshot.js';
import type { Group, Input } from '../../language/structure-map.js';
import { objectOf, objectsOf, textOf } from '../../model/json.js';
import type { Type } from '../../model/type.js';
import type { LinkedMap } from '../linked-map.js';
import { ask } from './context.js';
import type { ProfileNeeds } from './required.js';

/** What the profile requires that a map `uses` for one of its results, if it uses one. Slices play no part. */
export function profileNeeds(
  { map, linker }: LinkedMap,
  group: Group,
  input: Input,
  type: Type,
): ProfileNeeds | undefined {
  const { catalog, types } = linker;
  const used = map.structures.filter(
    ({ mode, url }) => mode === 'target' && ask(() => types.find(url)).answer === type,
  );
  const isOnly = used.length === 1 && group.inputs.filter(({ mode }) => mode === 'target').length === 1;
  const url = (isOnly ? used[0] : used.find(({ alias }) => alias === input.type))?.url;
  const definition = url && url !== type.url ? catalog.find('StructureDefinition', url)?.resource() : undefined;
  if (!definition || definition.derivation !== 'constraint') return undefined;
  const needs = new Map<string, string[]>();
  for (const { id, path, min } of objectsOf(
    objectOf(ask(() => withSnapshot(definition, catalog)).answer?.snapshot)?.element,
  )) {
    const [, owner = '', name] = /^[^.]*(.*)\.([^.]+)$/.exec(textOf(path)?.replaceAll('[x]', '') ?? '') ?? [];
    if (name && Number(min) > 0 && !textOf(id)?.includes(':')) needs.set(owner, [...(needs.get(owner) ?? []), name]);
  }
  return needs;
}
