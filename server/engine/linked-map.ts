import { conceptIndex, type ConceptIndex } from '../catalog/concept-map.js';
import type { ParsedMap, Structure, StructureMap } from '../language/structure-map.js';
import { coreTypes, type CoreTypes } from '../model/core-types.js';
import { failure } from '../model/issue.js';
import { textOf, type Resource } from '../model/json.js';
import { didYouMean } from '../model/suggestion.js';
import type { Type } from '../model/type.js';
import { coreUrl, lastSegment } from '../model/type-outline.js';
import { GroupIndex, type DefaultGroup, type LinkedGroup } from './group-index.js';
import type { Linker } from './linker.js';

export type Side = 'source' | 'target';

/**
 * What the names in one map mean. Nothing is resolved before it is asked for, because published maps hold broken
 * groups that never run. The `find` methods give nothing for an unknown name; the others fail and say why.
 */
export class LinkedMap {
  readonly map: StructureMap;
  readonly groups: readonly LinkedGroup[];
  private readonly own = new GroupIndex([this]);
  private readonly conceptMaps = new Map<string, ConceptIndex>();
  private readonly cores: Partial<Record<Side, CoreTypes>> = {};

  constructor(
    readonly parsed: ParsedMap,
    readonly linker: Linker,
  ) {
    this.map = parsed.map;
    this.groups = this.map.groups.map((group) => ({ group, map: this }));
  }

  /** What messages call this map. */
  get label(): string {
    return this.map.url || this.map.name;
  }

  structures(side: Side): Structure[] {
    return this.map.structures.filter(({ mode }) => (mode === 'source' || mode === 'queried') === (side === 'source'));
  }

  /** The release that a bare core name means on one side: that of the first definition used there. */
  core(side: Side): CoreTypes {
    const { types } = this.linker;
    return (this.cores[side] ??= coreTypes(
      types.find(this.structures(side)[0]?.url ?? 'Base')?.release ?? types.release,
    ));
  }

  /** By alias, URL, the name of a used definition, a core name, the name of any logical model, and last a core profile. */
  findType(name: string, side: Side): Type | undefined {
    const { types } = this.linker;
    const structure = this.structureNamed(name, side);
    if (structure) return types.find(structure.url);
    if (name.includes(':')) return this.core(side).find(name) ?? types.find(name);
    const core = this.core(side).find(name.replace(/^FHIR\./, ''));
    const other = core ? undefined : this.structureNamed(name, side === 'source' ? 'target' : 'source');
    return core ?? (other ? types.find(other.url) : (types.named(name) ?? types.find(coreUrl + name)));
  }

  /** Also the type of an element: `Patient.contact`, or `Patient_Contact` as maps for Android's FHIR SDK write it. */
  findTypeOrElement(name: string, side: Side): Type | undefined {
    const [first = '', ...elements] = name.split(/[._]/);
    const step = (owner: Type | undefined, element: string): Type | undefined =>
      owner?.element(element.charAt(0).toLowerCase() + element.slice(1))?.types[0];
    return this.findType(name, side) ?? elements.reduce(step, this.findType(first, side));
  }

  type(name: string, side: Side): Type {
    const type = this.findTypeOrElement(name, side);
    if (type) return type;
    const url = this.structureNamed(name, side)?.url ?? (name.includes(':') ? name : undefined);
    if (url) throw failure('failed', `The definition ${url} is not known. Upload it, or load it or its package.`);
    const known = [...this.map.structures.map(({ alias, url }) => alias ?? lastSegment(url)), ...this.core(side).names];
    throw failure('failed', `There is no type "${name}".${didYouMean(name, known)}`);
  }

  /** Fails if two maps at one level of imports have a group of this name. */
  findGroup(name: string): LinkedGroup | undefined {
    return this.search((index) => index.named(name), `The group name "${name}" is ambiguous`);
  }

  group(name: string): LinkedGroup {
    const found = this.findGroup(name);
    if (found) return found;
    const known = this.reachableGroups().map(({ group }) => group.name);
    throw failure('failed', `There is no group "${name}".${didYouMean(name, known)}${this.missingImportsNote()}`);
  }

  /** Every group that a rule of this map can call. */
  reachableGroups(): LinkedGroup[] {
    return [...new Set([...this.levels()].flat().flatMap(({ maps }) => maps))].flatMap(({ groups }) => groups);
  }

  /** The default group for a pair of types; with no target type, the `<<type+>>` group that chooses one. */
  findDefaultGroup(source: Type, target?: Type): DefaultGroup | undefined {
    const fits = ({ group, targetType, targetName }: DefaultGroup): boolean => {
      if (!target) return group.typeMode === 'type-and-types';
      return targetType ? targetType.url === target.url : target.isNamed(targetName);
    };
    const pair = target ? `${source.name} to ${target.name}` : source.name;
    return this.search((index) => index.defaultsFor(source).filter(fits), `The default group for ${pair} is ambiguous`);
  }

  /** A sentence on the imports that name no known map, or nothing. */
  missingImportsNote(): string {
    const missing = this.map.imports.filter(({ url }) => this.linker.imported(url).maps.every((map) => map === this));
    return missing.length ? ` No map is known for the import ${missing.map(({ url }) => url).join(' or ')}.` : '';
  }

  /** `#name` is embedded in this map, `url#name` in another, and anything else is the URL of a ConceptMap. */
  findConceptMap(reference: string): ConceptIndex | undefined {
    let index = this.conceptMaps.get(reference);
    if (!index) {
      const resource = this.conceptMapResource(reference);
      if (resource) this.conceptMaps.set(reference, (index = conceptIndex(resource)));
    }
    return index;
  }

  conceptMap(reference: string): ConceptIndex {
    const index = this.findConceptMap(reference);
    if (index) return index;
    const embedded = this.map.contained.map((resource) => `#${localId(resource)}`);
    const known = [
      ...embedded,
      ...(reference.startsWith('#')
        ? []
        : this.linker.catalog.matching('ConceptMap', reference.replace(/[^/]*$/, '*')).map(({ url }) => url)),
    ];
    throw failure('failed', `The concept map ${reference} is not known.${didYouMean(reference, known)}`);
  }

  private conceptMapResource(reference: string): Resource | undefined {
    const [url = '', id] = reference.split('#');
    if (id === undefined)
      return this.embedded((resource) => resource.url === url) ?? this.linker.find('ConceptMap', url)?.resource();
    const holder =
      url === '' || url === this.map.url ? this.parsed : this.linker.find('StructureMap', url)?.parsedMap();
    return holder && this.linker.link(holder).embedded((resource) => localId(resource) === id);
  }

  private embedded(fits: (resource: Resource) => boolean): Resource | undefined {
    return this.map.contained.find((resource) => resource.resourceType === 'ConceptMap' && fits(resource));
  }

  /** The `uses` line that a type's name or URL refers to. */
  structureNamed(name: string, side: Side): Structure | undefined {
    const structures = this.structures(side);
    return (
      structures.find(({ alias, url }) => alias === name || url === name) ??
      structures.find(({ url }) => this.linker.types.find(url)?.isNamed(name)) ??
      structures.find(({ url }) => lastSegment(url) === name || this.definitionName(url) === name)
    );
  }

  private definitionName(url: string): string | undefined {
    const { types, catalog } = this.linker;
    // Only a profile has a name that its type does not know.
    return types.find(url)?.url === url ? undefined : textOf(catalog.find('StructureDefinition', url)?.resource().name);
  }

  /** This map, then its imports, then theirs. */
  private *levels(): Generator<readonly GroupIndex[]> {
    const seen = new Set<GroupIndex>();
    for (let level: readonly GroupIndex[] = [this.own]; level.length;) {
      yield level;
      const urls = new Set(level.flatMap(({ maps }) => maps).flatMap(({ map }) => map.imports.map(({ url }) => url)));
      level = Array.from(urls, (url) => this.linker.imported(url)).filter((index) => !seen.has(index));
      for (const index of level) seen.add(index);
    }
  }

  private search<T extends LinkedGroup>(
    candidatesIn: (index: GroupIndex) => readonly T[],
    ambiguity: string,
  ): T | undefined {
    for (const level of this.levels()) {
      // A wildcard also matches this map, or another version of it.
      const candidates = level.flatMap(candidatesIn).filter(({ map }) => map === this || map.map.url !== this.map.url);
      const [first] = candidates;
      if (!first) continue;
      const other = candidates.find(({ group }) => group !== first.group);
      if (!other) return first;
      const [one, two] = [first, other].map(({ group, map }) => `${group.name} in ${map.label}`);
      throw failure('failed', `${ambiguity}: there is ${one}, and ${two}.`);
    }
    return undefined;
  }
}

function localId({ id }: Resource): string {
  return (textOf(id) ?? '').replace(/^#/, '');
}
