import type { Group, Rule } from '../../language/structure-map.js';
import type { LinkedMap } from '../linked-map.js';
import { ask } from './context.js';

/** The other maps of the catalog that call or extend one of these groups of a map. */
export function callersOf(map: LinkedMap, groups: readonly Group[]): LinkedMap[] {
  if (groups.length === 0) return [];
  const { linker } = map;
  const names = new Set<string | undefined>(groups.map(({ name }) => name));
  const calls = (rule: Rule): boolean => rule.dependents.some(({ name }) => names.has(name)) || rule.rules.some(calls);
  return linker.catalog.matching('StructureMap', '*').flatMap((entry) => {
    const parsed = entry.url === map.map.url ? undefined : ask(() => entry.parsedMap()).answer;
    if (!parsed || parsed.map.imports.length === 0) return [];
    const mentions = parsed.map.groups.some((group) => names.has(group.extends) || group.rules.some(calls));
    return mentions ? [linker.link(parsed)] : [];
  });
}
