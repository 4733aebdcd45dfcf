import type { Catalog, Entry } from '../../../catalog/catalog.js';
import { conceptIndex, type ConceptGroup, type ConceptTarget } from '../../../catalog/concept-map.js';
import { objectOf, objectsOf, textOf, type JsonObject } from '../../../model/json.js';
import { valueOf } from '../../request/arguments.js';
import { entryWithUrl } from '../../request/find.js';
import { codesIn, type Coding, type TranslateQuery } from './query.js';

export interface Match {
  readonly map: Entry;
  /** Absent where the map says that the code has none. */
  readonly concept?: Coding;
  /** Absent as well where the concept comes from the group's `unmapped`. */
  readonly target?: ConceptTarget;
}

function agrees(wanted: string | undefined, stated: string | undefined): boolean {
  return wanted === undefined || stated === undefined || wanted === stated;
}

/** Whether a map is for the value sets of the query. */
export function isInScope(map: Entry, { sourceScope, targetScope }: TranslateQuery): boolean {
  const resource = map.resource();
  const fits = (side: string, wanted: string | undefined): boolean => {
    const [stated] = ['Uri', 'Canonical', 'ScopeUri', 'ScopeCanonical'].flatMap(
      (end) => textOf(resource[side + end]) ?? [],
    );
    const url = stated ?? textOf(objectOf(resource[`${side}Reference`])?.reference);
    return agrees(wanted?.split('|')[0], url?.split('|')[0]);
  };
  return fits('source', sourceScope) && fits('target', targetScope);
}

/** The attribute of a `dependsOn` or `product`, by its name in any release. */
export function attributeOf({ attribute, property, element }: JsonObject): string {
  return String(attribute ?? property ?? element);
}

/** R5 names an attribute by a code, which the map declares with its URI. */
function contradicts(condition: JsonObject, map: Entry, { dependencies }: TranslateQuery): boolean {
  const name = attributeOf(condition);
  const declared = objectsOf(map.resource().additionalAttribute).find(({ code }) => code === name);
  const known = dependencies.get(name) ?? dependencies.get(String(declared?.uri));
  const needed = condition.valueSet === undefined ? codesIn(valueOf(condition) ?? condition.code) : [];
  return known !== undefined && needed.length > 0 && !needed.some((code) => known.includes(code));
}

export function findMatches(
  map: Entry,
  coding: Coding,
  query: TranslateQuery,
  catalog: Catalog,
  passed: readonly Entry[] = [],
): Match[] {
  const index = conceptIndex(map.resource());
  const applies = ({ definition }: ConceptTarget): boolean =>
    !objectsOf(definition.dependsOn).some((condition) => contradicts(condition, map, query));
  const [own, other] = query.reverse ? (['target', 'source'] as const) : (['source', 'target'] as const);
  const fits = (group: ConceptGroup): boolean =>
    agrees(coding.system, group[own]) &&
    agrees(coding.version, group[`${own}Version`]) &&
    agrees(query.otherSystem, group[other]);
  const conceptIn = (group: ConceptGroup, { code, display }: Coding): Coding => ({
    system: group[other],
    version: group[`${other}Version`],
    code,
    display,
  });
  const found = (query.reverse ? index.withTargetCode : index.withSourceCode)(coding.code).filter(({ group }) =>
    fits(group),
  );
  const matches = found.flatMap((element): Match[] => {
    if (element.targets.length === 0) return [{ map }];
    return element.targets
      .filter((target) => applies(target) && (!query.reverse || target.code === coding.code))
      .map((target) => ({ map, target, concept: conceptIn(element.group, query.reverse ? element : target) }));
  });
  if (found.length > 0 || query.reverse) return matches;
  return index.groups.filter(fits).flatMap((group): Match[] => {
    const { unmapped } = group;
    if (!unmapped) return [];
    if (unmapped.mode !== 'other-map') {
      return [{ map, concept: conceptIn(group, unmapped.mode === 'fixed' ? unmapped : coding) }];
    }
    const next = entryWithUrl(catalog, 'ConceptMap', unmapped.url);
    return passed.includes(next) ? [] : findMatches(next, coding, query, catalog, [...passed, next]);
  });
}
