import type { Release } from './release.js';

/** How a primitive's text is understood. `long` is integer64, which JSON writes as a string. */
export type PrimitiveKind = 'string' | 'boolean' | 'integer' | 'long' | 'decimal' | 'date' | 'dateTime' | 'time';

/** `open` is an object of untyped JSON, and `list` an untyped array that is not the value of a key. */
export type TypeKind = 'primitive' | 'complex' | 'resource' | 'logical' | 'open' | 'list';

export type Representation = 'xmlAttr' | 'xmlText' | 'typeAttr' | 'cdaText' | 'xhtml';

/** What a definition says of one element, apart from its types. */
export interface ElementFacts {
  /** Without `[x]`. */
  readonly name: string;
  readonly min: number;
  readonly max: number;
  /** Whether it is a list in JSON: from the base element's maximum, else its own. */
  readonly repeats: boolean;
  /** Whether its name ends in `[x]`, and so takes a type's name as a suffix. */
  readonly choice?: boolean;
  readonly summary?: boolean;
  /** The ValueSet of a required binding. */
  readonly requiredValueSet?: string;
  readonly representation?: readonly Representation[];
  readonly xmlName?: string;
  /** The element's own namespace, else that of the definition that holds it. Empty for none; absent for FHIR's. */
  readonly namespace?: string;
  /** The URL of the type to assume when `xsi:type` is absent. */
  readonly defaultType?: string;
  /** A repeating wrapper with no tag of its own. */
  readonly choiceGroup?: boolean;
  /** Whether XML holds the value as a v3 timestamp. */
  readonly v3Date?: boolean;
}

/** An element under one of its types: `valueString`, or `name` for an element that is no choice. */
export interface Member {
  readonly element: Element;
  readonly type: Type;
  readonly name: string;
}

/** The types that an element allows, and the codes of those whose definition is not at hand. */
export interface ElementTypes {
  readonly types: readonly Type[];
  readonly missing: readonly string[];
}

export class Element {
  readonly name: string;
  readonly repeats: boolean;
  readonly choice: boolean;
  private resolved: ElementTypes | undefined = undefined;
  private memberList: readonly Member[] | undefined = undefined;

  constructor(
    /** The place of this element's items in the `children` of a node. */
    readonly index: number,
    readonly facts: ElementFacts,
    readonly resolveTypes: () => ElementTypes,
  ) {
    this.name = facts.name;
    this.repeats = facts.repeats;
    this.choice = facts.choice ?? false;
  }

  get types(): readonly Type[] {
    return (this.resolved ??= this.resolveTypes()).types;
  }

  get missingTypes(): readonly string[] {
    return (this.resolved ??= this.resolveTypes()).missing;
  }

  get members(): readonly Member[] {
    return (this.memberList ??= this.types.map((type) => ({ element: this, type, name: this.nameFor(type) })));
  }

  /** The name that JSON and XML give an item of this type. */
  nameFor(type: Type): string {
    return this.choice ? this.name + type.name.charAt(0).toUpperCase() + type.name.slice(1) : this.name;
  }
}

export interface TypeFacts {
  /** `Patient`, `string`, `IVL_TS`. A type defined in place has the name of its declared type: `BackboneElement`. */
  readonly name: string;
  /** What messages call it: `Patient`, `Patient.contact`. */
  readonly path: string;
  /** The URL of the definition; of the declared type's, for a type defined in place. Empty for untyped JSON. */
  readonly url: string;
  readonly kind: TypeKind;
  readonly release: Release;
  readonly primitive?: PrimitiveKind;
  readonly abstract?: boolean;
  /** Defined in place, by the children of an element. Its base is the element's declared type. */
  readonly inline?: boolean;
  /** The type of a value that FHIRPath made, such as System.String. Its `name` is the FHIR name, `string`. */
  readonly system?: boolean;
  /** The definition's `type`, which may be a URL. */
  readonly typeCode?: string;
  /** The definition's `name`. */
  readonly definitionName?: string;
  readonly xmlName?: string;
  /** Empty for none; absent for FHIR's. */
  readonly namespace?: string;
  /** Whether the JSON of this logical model goes without `resourceType`. */
  readonly suppressResourceType?: boolean;
}

const noTypes = (): ElementTypes => ({ types: [], missing: [] });

/**
 * A type numbers its elements in the order of its definition. A primitive's elements are `id` and `extension`: its
 * text is the node's `value`. Elements and their types are resolved on first use, since types refer to each other.
 */
export class Type {
  readonly name: string;
  readonly path: string;
  readonly url: string;
  readonly kind: TypeKind;
  readonly release: Release;
  readonly primitive: PrimitiveKind | undefined;
  /** What `perType` has worked out for this type. */
  readonly derived: unknown[] = [];
  private list: Element[] | undefined = undefined;
  private byName: Map<string, Element> | undefined = undefined;
  private byMemberName: Map<string, Member> | undefined = undefined;

  constructor(
    readonly facts: TypeFacts,
    readonly base: Type | undefined,
    private readonly buildElements: () => Element[],
  ) {
    this.name = facts.name;
    this.path = facts.path;
    this.url = facts.url;
    this.kind = facts.kind;
    this.release = facts.release;
    this.primitive = facts.primitive;
  }

  get elements(): readonly Element[] {
    return (this.list ??= this.buildElements());
  }

  /** The element with this name, which for a choice has no suffix. */
  element(name: string): Element | undefined {
    return (this.byName ??= new Map(this.elements.map((element) => [element.name, element]))).get(name);
  }

  /** The choice that a suffixed name, such as `valueString`, stands for. */
  choice(name: string): Member | undefined {
    this.byMemberName ??= new Map(
      this.elements.flatMap((element) => (element.choice ? element.members : [])).map((one) => [one.name, one]),
    );
    return this.byMemberName.get(name);
  }

  /** The element of an untyped object with this name, added if it is new. Objects of one input may share a type. */
  openElement(name: string): Element {
    let element = this.element(name);
    if (!element) {
      element = new Element(this.elements.length, { name, min: 0, max: Infinity, repeats: false }, noTypes);
      this.list?.push(element);
      this.byName?.set(name, element);
    }
    return element;
  }

  /** Whether this very type, and not a base of it, goes by that name or URL. */
  isNamed(name: string): boolean {
    const { typeCode, definitionName } = this.facts;
    return (
      name === this.name ||
      name === this.url ||
      name === typeCode ||
      name === definitionName ||
      (this.kind === 'logical' && this.url.endsWith(`/${name}`))
    );
  }

  /** Whether this type or one of its bases goes by that name or URL. */
  isA(name: string): boolean {
    return this.isNamed(name) || (this.base?.isA(name) ?? false);
  }
}

/** A new type for one untyped JSON object, or for one array inside an array, whose items are its element `item`. */
export function openType(release: Release, kind: 'open' | 'list' = 'open'): Type {
  const name = kind === 'open' ? 'object' : 'array';
  const type = new Type({ name, path: name, url: '', kind, release }, undefined, () => []);
  if (kind === 'list') type.openElement('item');
  return type;
}

let derivedCount = 0;

/** Remembers one result for each type, faster than a WeakMap would. Call it once, when a module loads. */
export function perType<T>(derive: (type: Type) => T): (type: Type) => T {
  const index = derivedCount++;
  return (type) => (type.derived[index] ??= derive(type)) as T;
}
