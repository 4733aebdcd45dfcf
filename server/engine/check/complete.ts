import type { Catalog } from '../../catalog/catalog.js';
import { functions } from '../../fhirpath/functions/index.js';
import { recoverMap } from '../../language/parse-map.js';
import { finishAt, type Unfinished } from '../../language/unfinished.js';
import { textOf } from '../../model/json.js';
import type { Element } from '../../model/type.js';
import { lastSegment } from '../../model/type-outline.js';
import type { LinkedMap } from '../linked-map.js';
import { Linker } from '../linker.js';
import { transforms } from '../transforms/index.js';
import { signature } from '../transforms/transform.js';
import { translateOutputs } from '../transforms/translate.js';
import { analyse } from './check-map.js';
import { ask, type Alternatives } from './context.js';
import { describeTypes, type Shape } from './shape.js';

export interface Completion {
  readonly label: string;
  readonly kind: 'element' | 'variable' | 'group' | 'type' | 'transform' | 'function' | 'value';
  /** An element's types and cardinality, a variable's types, or a signature. */
  readonly detail?: string;
}

export interface Completions {
  /** Where the word starts that a completion replaces, up to the offset. */
  readonly from: number;
  /** All that fit the place, whatever has been typed of the word. */
  readonly options: readonly Completion[];
}

/** What may stand at an offset of a map that is still being written. */
export function complete(text: string, offset: number, catalog: Catalog): Completions {
  const unfinished = finishAt(text, offset);
  const options = optionsAt(unfinished, catalog).reverse();
  // Of two with one label, the first counts: a variable hides those further out.
  const distinct = new Map(options.map((option) => [`${option.kind} ${option.label}`, option]));
  return {
    from: unfinished.from,
    options: options.filter((option) => distinct.get(`${option.kind} ${option.label}`) === option).reverse(),
  };
}

function optionsAt({ text, marker, place }: Unfinished, catalog: Catalog): Completion[] {
  if (place === 'nothing') return [];
  const { parsed, skippedNames } = recoverMap(text);
  const map = new Linker(catalog).link(parsed);
  if (place === 'group') return groupsOf(map);
  if (place === 'type') return typesOf(map);
  if (place === 'output') return Array.from(translateOutputs.keys(), (label) => ({ label, kind: 'value' }));
  if (place === 'concept-map') return conceptMapsOf(map);
  let found: Alternatives = {};
  const onUnknown = (name: string, alternatives: Alternatives): void => {
    if (name === marker) found = alternatives;
  };
  analyse(parsed, catalog, { skippedNames, whole: false, onUnknown });
  const { elementsOf, variables = [] } = found;
  return [
    ...(elementsOf ? elementsIn(elementsOf) : []),
    ...variables.map(({ name, shape }): Completion => ({
      label: name,
      kind: 'variable',
      detail: describeTypes(shape.types),
    })),
    ...(found.functions ? Array.from(functions.keys(), (label): Completion => ({ label, kind: 'function' })) : []),
    ...(place === 'value' && !elementsOf ? transformOptions() : []),
  ];
}

function transformOptions(): Completion[] {
  return Array.from(transforms, ([label, transform]) => ({
    label,
    kind: 'transform',
    detail: signature(label, transform),
  }));
}

function elementsIn({ types }: Shape): Completion[] {
  return types.flatMap((type) => [
    ...(type.primitive ? [{ label: 'value', kind: 'element' as const, detail: `${type.name} 0..1` }] : []),
    ...type.elements.flatMap(elementOptions),
  ]);
}

function elementOptions(element: Element): Completion[] {
  const { min, max } = element.facts;
  const cardinality = `${min}..${max === Infinity ? '*' : max}`;
  const members = element.choice ? element.members : [];
  return [
    { label: element.name, kind: 'element', detail: `${describeTypes(element.types)} ${cardinality}` },
    ...members.map(({ name, type }): Completion => ({
      label: name,
      kind: 'element',
      detail: `${type.path} ${cardinality}`,
    })),
  ];
}

function groupsOf(map: LinkedMap): Completion[] {
  return (ask(() => map.reachableGroups()).answer ?? map.groups).map(({ group }) => {
    const inputs = group.inputs.map(
      ({ mode, name, type }) => `${mode} ${name}${type === undefined ? '' : ` : ${type}`}`,
    );
    return { label: group.name, kind: 'group', detail: `(${inputs.join(', ')})` };
  });
}

function typesOf({ map, linker: { types } }: LinkedMap): Completion[] {
  const used = map.structures.map(({ alias, url }): Completion => ({
    label: alias ?? lastSegment(url),
    kind: 'type',
    detail: url,
  }));
  return [...used, ...types.core.names.map((label): Completion => ({ label, kind: 'type' }))];
}

function conceptMapsOf({ map }: LinkedMap): Completion[] {
  const embedded = map.contained.filter(({ resourceType }) => resourceType === 'ConceptMap');
  return embedded.map(({ id }) => ({ label: `#${textOf(id) ?? ''}`, kind: 'value' }));
}
