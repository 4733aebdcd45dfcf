import type { Rule, StructureMap } from '../language/structure-map.js';
import { objectOf, objectsOf, textOf, textsOf, type JsonObject } from '../model/json.js';
import type { DefinitionKind, Entry } from './catalog.js';

export interface Wanted {
  readonly kind: DefinitionKind;
  readonly canonical: string;
}

/** The definitions that this one names, and without which it cannot run. */
export function needsOf(entry: Entry): Wanted[] {
  if (entry.kind === 'StructureMap') return needsOfMap(entry.parsedMap().map);
  const resource = entry.resource();
  if (entry.kind === 'ConceptMap') return needsOfConceptMap(resource);
  if (entry.kind !== 'StructureDefinition') return [];
  const elements = objectsOf(objectOf(resource.snapshot ?? resource.differential)?.element);
  const types = elements.flatMap(({ type }) => objectsOf(type));
  const urls = [resource.baseDefinition, ...types.flatMap(({ code, profile }) => [code, profile])];
  return wanting('StructureDefinition', urls.flatMap(textsOf));
}

function needsOfMap({ structures, imports, groups, contained }: StructureMap): Wanted[] {
  const translations = groups.flatMap(({ rules }) => rules).flatMap(conceptMapsOf);
  // `url#name` is a ConceptMap inside another StructureMap.
  const holders = translations.filter((url) => url.includes('#')).map((url) => url.replace(/#.*/, ''));
  return [
    ...wanting(
      'StructureDefinition',
      structures.map(({ url }) => url),
    ),
    ...wanting('StructureMap', [...imports.map(({ url }) => url), ...holders]),
    ...wanting(
      'ConceptMap',
      translations.filter((url) => !url.includes('#')),
    ),
    ...contained.flatMap(needsOfConceptMap),
  ];
}

function conceptMapsOf({ targets, rules }: Rule): string[] {
  const named = targets.flatMap(({ transform, parameters: [, map] }) =>
    transform === 'translate' && map?.kind === 'literal' ? [map.value] : [],
  );
  return [...named, ...rules.flatMap(conceptMapsOf)];
}

function needsOfConceptMap(resource: JsonObject): Wanted[] {
  const fallbacks = objectsOf(resource.group).flatMap(({ unmapped }) => objectsOf(unmapped));
  return wanting(
    'ConceptMap',
    fallbacks.flatMap(({ url, otherMap }) => textOf(otherMap ?? url) ?? []),
  );
}

function wanting(kind: DefinitionKind, canonicals: readonly string[]): Wanted[] {
  return canonicals
    .filter((one) => one.includes('://') && !one.includes('*'))
    .map((canonical) => ({ kind, canonical }));
}
