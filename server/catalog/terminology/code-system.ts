import { objectOf, objectsOf, textOf, type JsonObject } from '../../model/json.js';
import type { Catalog, DefinitionKind, Entry } from '../catalog.js';
import { coreLayer } from '../core/core-layer.js';

export interface Concept {
  readonly code: string;
  readonly display?: string;
  readonly properties: ReadonlyMap<string, readonly string[]>;
  readonly parents: Set<Concept>;
  readonly children: Set<Concept>;
}

export interface CodeSystem {
  readonly concepts: readonly Concept[];
  /** The properties that it declares, or that any of its concepts has. */
  readonly properties: ReadonlySet<string>;
  readonly ignoresCase: boolean;
  /** Why a code that is not among the concepts may still belong to the system. */
  readonly gap?: string;
  concept(code: string): Concept | undefined;
}

const indexes = new WeakMap<Entry, CodeSystem>();

export function findCodeSystem(catalog: Catalog, url: string, version?: string): CodeSystem | undefined {
  const exact = catalog.find('CodeSystem', version ? `${url}|${version}` : url);
  const entry = exact ?? catalog.find('CodeSystem', url) ?? olderHl7Terminology('CodeSystem', url);
  if (!entry) return undefined;
  let system = indexes.get(entry);
  if (!system) indexes.set(entry, (system = indexCodeSystem(entry)));
  if (exact || system.gap) return system;
  return { ...system, gap: `Only version ${entry.version ?? '(none)'} of the code system ${url} is at hand.` };
}

/** HL7's v2 and v3 terminology left the core after R4, whose copy is the best there is without a package. */
export function olderHl7Terminology(kind: DefinitionKind, url: string): Entry | undefined {
  return url.startsWith('http://terminology.hl7.org/') ? coreLayer('4.0').versions(kind, url)[0] : undefined;
}

function indexCodeSystem(entry: Entry): CodeSystem {
  const resource = entry.resource();
  const ignoresCase = resource.caseSensitive === false;
  const fold = (code: string): string => (ignoresCase ? code.toLowerCase() : code);
  const byCode = new Map<string, Concept>();
  const concept = (code: string): Concept | undefined => byCode.get(fold(code));
  const collect = (owner: JsonObject, parent?: Concept): void => {
    for (const definition of objectsOf(owner.concept)) {
      const code = textOf(definition.code) ?? '';
      const child = concept(code) ?? conceptOf(code, definition);
      byCode.set(fold(code), child);
      link(parent, child);
      collect(definition, child);
    }
  };
  collect(resource);
  const concepts = [...byCode.values()];
  const properties = new Set(objectsOf(resource.property).flatMap(({ code }) => textOf(code) ?? []));
  for (const one of concepts) {
    for (const [name, values] of one.properties) {
      properties.add(name);
      if (name === 'parent' || name === 'subsumedBy') values.forEach((code) => link(concept(code), one));
      if (name === 'child') values.forEach((code) => link(one, concept(code)));
    }
  }
  const content = textOf(resource.content) ?? (concepts.length ? 'complete' : 'not-present');
  const gap = `The definition of the code system ${entry.url} lists ${concepts.length ? 'only some' : 'none'} of its codes.`;
  return { concepts, properties, ignoresCase, concept, gap: content === 'complete' ? undefined : gap };
}

function conceptOf(code: string, definition: JsonObject): Concept {
  const properties = new Map<string, string[]>();
  for (const property of objectsOf(definition.property)) {
    const name = textOf(property.code) ?? '';
    const value = Object.entries(property).find(([key]) => key.startsWith('value'))?.[1];
    properties.set(name, [...(properties.get(name) ?? []), String(objectOf(value)?.code ?? value)]);
  }
  return { code, display: textOf(definition.display), properties, parents: new Set(), children: new Set() };
}

function link(parent: Concept | undefined, child: Concept | undefined): void {
  if (!parent || !child) return;
  parent.children.add(child);
  child.parents.add(parent);
}
