import type { Location } from '../model/issue.js';
import type { JsonObject, JsonValue, Resource } from '../model/json.js';

/** A StructureMap of any release, in the one shape that the printer, the checker and the compiler read. */
export interface StructureMap {
  /** Empty if the map has none. */
  readonly url: string;
  readonly name: string;
  readonly version?: string;
  /** The resource's other elements (`id`, `title`, `status`, `contact` and so on) as R5 JSON. */
  readonly metadata: JsonObject;
  /** Embedded ConceptMaps and other contained resources, in any release's shape. */
  readonly contained: readonly Resource[];
  readonly structures: readonly Structure[];
  readonly imports: readonly Import[];
  readonly constants: readonly Constant[];
  readonly groups: readonly Group[];
}

interface Part {
  /** The `id` and extensions that the part had in a resource, kept for writing it back. */
  readonly extra?: JsonObject;
}

export const structureModes = ['source', 'target', 'queried', 'produced'] as const;
export const inputModes = ['source', 'target'] as const;

export interface Structure extends Part {
  readonly url: string;
  readonly alias?: string;
  readonly mode: (typeof structureModes)[number];
  readonly documentation?: string;
}

export interface Import {
  readonly url: string;
}

export interface Constant extends Part {
  readonly name: string;
  /** FHIRPath. */
  readonly value: string;
}

export interface Group extends Part {
  readonly name: string;
  readonly extends?: string;
  readonly typeMode?: 'types' | 'type-and-types';
  readonly inputs: readonly Input[];
  readonly rules: readonly Rule[];
  readonly documentation?: string;
}

export interface Input extends Part {
  readonly name: string;
  readonly mode: (typeof inputModes)[number];
  readonly type?: string;
  readonly documentation?: string;
}

/**
 * The simple form `src.a -> tgt.b;` has the variable `vvv` on both sides, the transform `create` with no parameter,
 * and no dependent.
 */
export interface Rule extends Part {
  readonly name: string;
  /** Whether the name was made up and not written by the author. */
  readonly autoNamed: boolean;
  readonly sources: readonly Source[];
  readonly targets: readonly Target[];
  readonly dependents: readonly Dependent[];
  readonly rules: readonly Rule[];
  readonly documentation?: string;
}

/** Whatever walks rules recurses, and this keeps it within the stack. */
export const deepestRules = 100;

export const sourceListModes = ['first', 'not_first', 'last', 'not_last', 'only_one'] as const;
export type SourceListMode = (typeof sourceListModes)[number];

export interface Source extends Part {
  /** A variable, `@search` (with the query in `element`), or `@expression` (with FHIRPath in `element`). */
  readonly context: string;
  /** May be dotted: `name.given`. `elementSteps` splits it. */
  readonly element?: string;
  readonly type?: string;
  readonly min?: number;
  /** A number or `*`. */
  readonly max?: string;
  /** FHIRPath, as are `condition`, `check` and `logMessage`. */
  readonly defaultValue?: string;
  /** A `defaultValue[x]` of a resource that no FHIRPath literal equals, such as a code or a Coding. It comes first. */
  readonly typedDefault?: { readonly type: string; readonly json: JsonValue };
  readonly listMode?: SourceListMode;
  readonly variable?: string;
  readonly condition?: string;
  readonly check?: string;
  readonly logMessage?: string;
}

/** R4's `collate` is read as `single`. */
export type TargetListMode = 'first' | 'last' | 'share' | 'single';

export interface Target extends Part {
  readonly context?: string;
  /** May be dotted. */
  readonly element?: string;
  readonly variable?: string;
  readonly listModes: readonly TargetListMode[];
  readonly listRuleId?: string;
  readonly transform?: string;
  /** The expression of `evaluate` is always an `expression` parameter. */
  readonly parameters: readonly Parameter[];
}

export type Parameter = Part &
  (
    | { readonly kind: 'variable'; readonly name: string }
    | {
        readonly kind: 'literal';
        readonly type: 'string' | 'boolean' | 'integer' | 'decimal' | 'date' | 'dateTime' | 'time';
        readonly value: string;
      }
    | { readonly kind: 'expression'; readonly text: string }
  );

export interface Dependent extends Part {
  readonly name: string;
  readonly parameters: readonly Parameter[];
}

export type MapPart = Structure | Import | Constant | Group | Input | Rule | Source | Target | Parameter | Dependent;

/** A map with its text. For a map that came as a resource, the text is its printed form, made on first use. */
export interface ParsedMap {
  readonly map: StructureMap;
  text(): string;
  /**
   * Where a part stands in the text, or one of its fields (`element`, `condition`). For a field that holds FHIRPath,
   * `within` narrows the place to a span of that expression.
   */
  locate(part: MapPart, field?: string, within?: { start: number; end: number }): Location | undefined;
}
