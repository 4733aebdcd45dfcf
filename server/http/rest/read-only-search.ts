import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DefinitionKind, Entry } from '../../catalog/catalog.js';
import { coreLayer } from '../../catalog/core/core-layer.js';
import { readOnlyById, type ReadOnly } from '../../catalog/ids.js';
import type { JsonObject } from '../../model/json.js';
import { holds } from '../../store/search/criteria.js';
import { compareKeys, sortKey, type SortKey } from '../../store/search/order.js';
import { searchValues, type SearchParameter } from '../../store/search/parameter.js';
import type { Search } from '../../store/search/sql.js';
import type { SearchValue } from '../../store/search/values.js';
import type { Base } from './exchange.js';

export interface ReadOnlyMatch {
  readonly definition: ReadOnly;
  readonly keys: readonly SortKey[];
}

/** How much of a definition a parameter needs, cheapest first. */
const depths = ['head', 'summary', 'whole'] as const;

function depthOf({ paths }: SearchParameter): (typeof depths)[number] {
  if (paths.every((path) => ['id', 'url', 'version'].includes(path))) return 'head';
  const bulky = /^(snapshot|differential|compose|expansion|concept|group)\b/;
  return paths.some((path) => bulky.test(path)) ? 'whole' : 'summary';
}

const knownValues = new WeakMap<ReadOnly, Map<SearchParameter, readonly SearchValue[]>>();
const longestTurnMs = 10;

/** Every loaded, package and core definition that matches and is not hidden, in order. */
export async function searchReadOnly(base: Base, kind: DefinitionKind, search: Search): Promise<ReadOnlyMatch[]> {
  const valuesOf = valueFinder(base, kind);
  const rank = ({ parameter }: Search['criteria'][number]): number => depths.indexOf(depthOf(parameter));
  const criteria = [...search.criteria].sort((a, b) => rank(a) - rank(b));
  const matches: ReadOnlyMatch[] = [];
  let turnEnds = Date.now() + longestTurnMs;
  for (const definition of readOnlyById(base.layers, kind).values()) {
    if (criteria.every((criterion) => holds(criterion, valuesOf(definition, criterion.parameter)))) {
      matches.push({
        definition,
        keys: search.sort.map((rule) => sortKey(rule, valuesOf(definition, rule.parameter))),
      });
    }
    // The first search by a parameter may read every definition, and other requests should not wait for that.
    if (Date.now() > turnEnds) turnEnds = await nextTurn().then(() => Date.now() + longestTurnMs);
  }
  const urls = matches.map(({ definition }) => definition.entry.url);
  const hidden = await base.store.resources.heldUrls({ release: base.release, kind }, urls, search.asOf);
  return matches
    .filter(({ definition }) => !hidden.has(definition.entry.url))
    .sort((a, b) => compareKeys(search.sort, a.keys, b.keys));
}

function valueFinder(
  { release }: Base,
  kind: DefinitionKind,
): (definition: ReadOnly, parameter: SearchParameter) => readonly SearchValue[] {
  let summaries: Map<Entry, JsonObject> | undefined;
  const enoughOf = ({ id, entry, layer }: ReadOnly, parameter: SearchParameter): JsonObject => {
    const depth = depthOf(parameter);
    if (depth === 'head') return { id, url: entry.url, version: entry.version };
    if (depth === 'whole' || layer.name !== 'core') return entry.resource();
    summaries ??= new Map(
      coreLayer(release)
        .summaries(kind)
        .map((one) => [one.entry, one.summary]),
    );
    return summaries.get(entry) ?? entry.resource();
  };
  return (definition, parameter) => {
    let known = knownValues.get(definition);
    if (!known) knownValues.set(definition, (known = new Map()));
    let values = known.get(parameter);
    if (!values) known.set(parameter, (values = searchValues(parameter, enoughOf(definition, parameter))));
    return values;
  };
}
