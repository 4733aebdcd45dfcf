import type { ParsedMap } from '../language/structure-map.js';
import type { Resource } from '../model/json.js';
import type { ServedRelease } from '../model/release.js';
import type { Types } from '../model/types.js';

export const definitionKinds = [
  'StructureMap',
  'StructureDefinition',
  'ConceptMap',
  'ValueSet',
  'CodeSystem',
  'Questionnaire',
] as const;

export type DefinitionKind = (typeof definitionKinds)[number];

export function isDefinitionKind(name: unknown): name is DefinitionKind {
  return definitionKinds.includes(name as DefinitionKind);
}

/** In the order in which they are searched. */
export type LayerName = 'request' | 'stored' | 'loaded' | 'package' | 'core';

/** One definition. It never changes: an edit makes a new entry, so what is derived from one can be kept by identity. */
export interface Entry {
  readonly kind: DefinitionKind;
  readonly url: string;
  readonly version?: string;
  readonly id?: string;
  /** The file or package that it came from, for messages. */
  readonly origin?: string;
  /** Of a StructureDefinition, where it is known without reading it: whether it is a logical model. */
  readonly logical?: boolean;
  /** Whether it came as FML text. */
  readonly fromText?: boolean;
  /** The resource in the shape that it came in; for FML text, in the shape of the catalog's release. */
  resource(): Resource;
  /** Of a StructureMap only. */
  parsedMap(): ParsedMap;
}

/** One source of definitions. */
export interface Layer {
  readonly name: LayerName;
  /** Grows with every change of a definition of this kind. */
  revision(kind: DefinitionKind): number;
  /** Every version that the layer holds of this URL. */
  versions(kind: DefinitionKind, url: string): readonly Entry[];
  /** Every URL that the layer holds. */
  urls(kind: DefinitionKind): Iterable<string>;
  /** The URLs that may be logical models. Without it, a search for a model by name reads every StructureDefinition. */
  modelUrls?(): Iterable<string>;
}

/** The definitions in view of one FHIR base, or of one request. */
export interface Catalog {
  readonly release: ServedRelease;
  readonly layers: readonly Layer[];
  /** Differs after any change in any layer. */
  readonly revision: number;
  /** A new instance after any change of a StructureDefinition. */
  readonly types: Types;
  /** By `url` or `url|version`. The first layer that holds it wins, and with no version, its highest. */
  find(kind: DefinitionKind, canonical: string): Entry | undefined;
  /** One entry for each URL that fits a pattern with one `*`, in the order of the URLs. */
  matching(kind: DefinitionKind, pattern: string): Entry[];
  /** This catalog under a request layer that holds these entries. */
  with(entries: readonly Entry[]): Catalog;
}
