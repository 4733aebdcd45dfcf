import { coreTypes, type CoreTypes } from './core-types.js';
import { readCoreUrl } from './core-url.js';
import { failure, SmelterError } from './issue.js';
import { textOf, type JsonObject } from './json.js';
import type { Release } from './release.js';
import type { Type } from './type.js';
import { buildType } from './type-builder.js';
import { lastSegment, outlineType } from './type-outline.js';

/** Where the StructureDefinitions that are not core types come from. */
export interface DefinitionSource {
  /** The definition with this `url` or `url|version`. */
  find(canonical: string): JsonObject | undefined;
  /** The URLs of the logical models, or of all definitions where that is not known. */
  modelUrls(): Iterable<string>;
}

const noDefinitions: DefinitionSource = { find: () => undefined, modelUrls: () => [] };

/**
 * The types in view: those of one release, and the logical models of a source of definitions. What it has found
 * it keeps, so a change of any definition calls for a new instance.
 */
export class Types {
  readonly core: CoreTypes;
  private readonly built = new Map<string, Type>();
  private readonly building = new Set<string>();

  constructor(
    readonly release: Release,
    private readonly definitions: DefinitionSource = noDefinitions,
  ) {
    this.core = coreTypes(release);
  }

  /**
   * The type of a core name or a canonical URL. A profile gives the type that it constrains, and
   * `http://hl7.org/fhir/4.0/StructureDefinition/X` gives X of that release. No definition hides a core type.
   */
  find(canonical: string): Type | undefined {
    const known = this.core.find(canonical) ?? this.built.get(canonical);
    if (known) return known;
    const type = this.findElsewhere(canonical);
    if (type) this.built.set(canonical, type);
    return type;
  }

  /** The type that a bare name, as in `xsi:type` or `resourceType`, stands for: by preference one beside `near`. */
  named(name: string, near?: Type): Type | undefined {
    if (near?.kind === 'logical') {
      const base = near.url.slice(0, near.url.lastIndexOf('/') + 1);
      const sibling = this.find(base + name) ?? this.find(base + name.replaceAll('_', '-'));
      if (sibling) return sibling;
    }
    const core = (near ? coreTypes(near.release) : this.core).find(name);
    return core ?? this.models().find((type) => type.isNamed(name) || type.facts.xmlName === name);
  }

  /** Every logical model in view. A faulty one is left out, so that it fails only those who ask for it by its URL. */
  models(): Type[] {
    const types = Array.from(this.definitions.modelUrls(), (url) => {
      try {
        return this.find(url);
      } catch (error) {
        if (error instanceof SmelterError) return undefined;
        throw error;
      }
    });
    return [...new Set(types)].filter((type): type is Type => type?.kind === 'logical');
  }

  private findElsewhere(canonical: string): Type | undefined {
    const [url = ''] = canonical.split('|');
    const core = readCoreUrl(canonical);
    const coreType = core?.release && coreTypes(core.release).find(core.url);
    if (coreType) return coreType;
    if (!url.includes(':')) return this.models().find((type) => type.isNamed(url));
    const definition =
      this.definitions.find(core && core.url !== url ? core.url : canonical) ?? this.definitions.find(url);
    if (definition) return this.build(canonical, definition);
    // The `type` of a logical model, which other models use as a type code, may differ from its URL in `_` and `-`.
    const hyphenated = url.replace(/[^/]*$/, lastSegment(url).replaceAll('_', '-'));
    return hyphenated === url ? undefined : this.find(hyphenated);
  }

  private build(canonical: string, definition: JsonObject): Type | undefined {
    const url = textOf(definition.url) ?? canonical;
    const key = `${url}|${textOf(definition.version) ?? ''}`;
    const known = this.built.get(key);
    if (known) return known;
    if (this.building.has(key)) throw failure('failed', `The definition ${url} is its own base.`);
    this.building.add(key);
    try {
      const type =
        this.constrainedType(definition) ??
        buildType(outlineType(definition), this.release, (code) => this.resolve(code));
      this.built.set(key, type);
      return type;
    } finally {
      this.building.delete(key);
    }
  }

  /** A bare code that is not a core type may name a model, but is not looked for while models are being built. */
  private resolve(code: string): Type | undefined {
    return code.includes(':') || this.building.size === 0 ? this.find(code) : this.core.find(code);
  }

  private constrainedType(definition: JsonObject): Type | undefined {
    const type = textOf(definition.type) ?? '';
    if (definition.kind !== 'logical') return this.core.find(type);
    if (definition.derivation !== 'constraint') return undefined;
    const base = this.resolve(textOf(definition.baseDefinition) ?? '');
    return base?.facts.typeCode === type ? base : undefined;
  }
}
