import { objectOf, objectsOf, textOf, type JsonObject } from '../model/json.js';

export type Relationship =
  'equivalent' | 'related-to' | 'source-is-narrower-than-target' | 'source-is-broader-than-target' | 'not-related-to';

export type Unmapped =
  | { readonly mode: 'use-source-code' }
  | { readonly mode: 'fixed'; readonly code: string; readonly display?: string }
  | { readonly mode: 'other-map'; readonly url: string };

export interface ConceptGroup {
  /** The two systems, without their versions. */
  readonly source?: string;
  readonly target?: string;
  readonly sourceVersion?: string;
  readonly targetVersion?: string;
  readonly unmapped?: Unmapped;
}

export interface ConceptTarget {
  readonly code: string;
  readonly display?: string;
  /** Absent where the map does not state it. */
  readonly relationship?: Relationship;
  /** The target as the resource has it, with its `equivalence`, `dependsOn` and `product`. */
  readonly definition: JsonObject;
}

export interface ConceptElement {
  readonly group: ConceptGroup;
  readonly code: string;
  readonly display?: string;
  /** Empty for a code that is declared to have no map. */
  readonly targets: readonly ConceptTarget[];
}

/** A ConceptMap of any release as hash tables. Lists are in the order of the document. */
export interface ConceptIndex {
  readonly groups: readonly ConceptGroup[];
  readonly elements: readonly ConceptElement[];
  withSourceCode(code: string): readonly ConceptElement[];
  withTargetCode(code: string): readonly ConceptElement[];
}

/** R5's relationship for each equivalence of the earlier releases. */
const relationships: ReadonlyMap<string, Relationship> = new Map([
  ['equivalent', 'equivalent'],
  ['equal', 'equivalent'],
  ['relatedto', 'related-to'],
  ['inexact', 'related-to'],
  ['wider', 'source-is-narrower-than-target'],
  ['subsumes', 'source-is-narrower-than-target'],
  ['narrower', 'source-is-broader-than-target'],
  ['specializes', 'source-is-broader-than-target'],
  ['disjoint', 'not-related-to'],
]);

const indexes = new WeakMap<JsonObject, ConceptIndex>();

export function conceptIndex(conceptMap: JsonObject): ConceptIndex {
  let index = indexes.get(conceptMap);
  if (!index) indexes.set(conceptMap, (index = buildIndex(conceptMap)));
  return index;
}

function buildIndex(conceptMap: JsonObject): ConceptIndex {
  const groups: ConceptGroup[] = [];
  const elements = objectsOf(conceptMap.group).flatMap((definition) => {
    const group = readGroup(definition);
    groups.push(group);
    return objectsOf(definition.element).flatMap(({ code, display, target }): ConceptElement[] =>
      typeof code === 'string'
        ? [{ group, code, display: textOf(display), targets: objectsOf(target).flatMap(readTarget) }]
        : [],
    );
  });
  const bySource = indexBy(elements, ({ code }) => [code]);
  let byTarget: typeof bySource | undefined;
  return {
    groups,
    elements,
    withSourceCode: (code) => bySource.get(code) ?? [],
    withTargetCode: (code) =>
      (byTarget ??= indexBy(elements, ({ targets }) => new Set(targets.map((one) => one.code)))).get(code) ?? [],
  };
}

function indexBy(
  elements: readonly ConceptElement[],
  codesOf: (element: ConceptElement) => Iterable<string>,
): Map<string, ConceptElement[]> {
  const index = new Map<string, ConceptElement[]>();
  for (const element of elements) {
    for (const code of codesOf(element)) {
      const others = index.get(code);
      if (others) others.push(element);
      else index.set(code, [element]);
    }
  }
  return index;
}

function readGroup(group: JsonObject): ConceptGroup {
  const [source, sourceVersion = textOf(group.sourceVersion)] = textOf(group.source)?.split('|') ?? [];
  const [target, targetVersion = textOf(group.targetVersion)] = textOf(group.target)?.split('|') ?? [];
  return { source, target, sourceVersion, targetVersion, unmapped: readUnmapped(objectOf(group.unmapped) ?? {}) };
}

function readUnmapped({ mode, code, display, url, otherMap = url }: JsonObject): Unmapped | undefined {
  if (mode === 'provided' || mode === 'use-source-code') return { mode: 'use-source-code' };
  if (mode === 'fixed' && typeof code === 'string') return { mode, code, display: textOf(display) };
  if (mode === 'other-map' && typeof otherMap === 'string') return { mode, url: otherMap };
  return undefined;
}

function readTarget(definition: JsonObject): ConceptTarget[] {
  const { code, display, equivalence } = definition;
  if (typeof code !== 'string' || equivalence === 'unmatched') return [];
  const stated = textOf(definition.relationship) ?? textOf(equivalence);
  const relationship = stated === undefined ? undefined : (relationships.get(stated) ?? (stated as Relationship));
  return [{ code, display: textOf(display), relationship, definition }];
}
