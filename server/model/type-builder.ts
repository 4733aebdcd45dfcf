import type { Release } from './release.js';
import { Element, Type, type ElementFacts, type ElementTypes, type PrimitiveKind } from './type.js';
import { lastSegment, type ElementOutline, type TypeOutline } from './type-outline.js';

/** Finds the type that a type code or a URL names. */
type Resolve = (code: string) => Type | undefined;

const primitiveKinds: Readonly<Record<string, PrimitiveKind>> = {
  boolean: 'boolean',
  integer: 'integer',
  positiveInt: 'integer',
  unsignedInt: 'integer',
  integer64: 'long',
  decimal: 'decimal',
  date: 'date',
  dateTime: 'dateTime',
  instant: 'dateTime',
  time: 'time',
};

export function buildType(outline: TypeOutline, release: Release, resolve: Resolve): Type {
  const name = lastSegment(outline.type);
  const base = outline.base === undefined ? undefined : resolve(outline.base);
  const root: Type = new Type(
    {
      name,
      path: name,
      url: outline.url,
      kind: outline.kind,
      release,
      primitive: outline.kind === 'primitive' ? (primitiveKinds[name] ?? base?.primitive ?? 'string') : undefined,
      abstract: outline.abstract,
      typeCode: outline.type,
      definitionName: outline.name,
      xmlName: outline.xmlName,
      namespace: outline.namespace ?? (outline.partial ? base?.facts.namespace : undefined),
      suppressResourceType: outline.suppressResourceType,
    },
    base,
    () => buildElements(outline.elements, root),
  );

  function buildElements(outlines: readonly ElementOutline[], owner: Type): Element[] {
    const inherited = outline.partial ? (owner.base?.elements ?? []) : [];
    const elements = inherited.map((parent) => new Element(parent.index, parent.facts, () => typesOf(parent)));
    for (const own of outlines) {
      const parent = inherited.find((element) => element.name === own.name);
      const index = parent?.index ?? elements.length;
      const facts = { ...own, max: own.max ?? Infinity, namespace: own.namespace ?? root.facts.namespace };
      elements[index] = new Element(index, parent ? narrow(parent.facts, facts) : facts, () =>
        resolveTypes(own, parent, owner),
      );
    }
    return elements;
  }

  function resolveTypes(own: ElementOutline, parent: Element | undefined, owner: Type): ElementTypes {
    if (own.contentReference !== undefined) return followReference(own.contentReference);
    const declared = own.types ? resolveCodes(own.types) : parent ? typesOf(parent) : { types: [], missing: [] };
    const [first, second] = declared.types;
    const { children } = own;
    // Children under a primitive or a choice only constrain it.
    if (!children || first?.primitive || second) return declared;
    const declaredType = first ?? resolve('BackboneElement');
    const type: Type = new Type(
      {
        ...(declaredType ?? root).facts,
        path: `${owner.path}.${own.name}`,
        kind: declaredType?.kind === 'logical' ? 'logical' : 'complex',
        abstract: false,
        inline: true,
      },
      declaredType,
      () => buildElements(children, type),
    );
    return { types: [type], missing: [] };
  }

  function resolveCodes(codes: readonly string[]): ElementTypes {
    const found = codes.map((code) => (code === outline.url || code === outline.type ? root : resolve(code)));
    return { types: found.filter((type) => type !== undefined), missing: codes.filter((_, index) => !found[index]) };
  }

  const following = new Set<string>();

  function followReference(reference: string): ElementTypes {
    const missing = { types: [], missing: [reference] };
    if (following.has(reference)) return missing;
    const [url, path = ''] = reference.split('#');
    following.add(reference);
    try {
      let types: readonly Type[] = [(url && url !== outline.url ? resolve(url) : undefined) ?? root];
      for (const step of path.split('.').slice(1)) types = types[0]?.element(step.replace('[x]', ''))?.types ?? [];
      return types.length ? { types, missing: [] } : missing;
    } finally {
      following.delete(reference);
    }
  }

  return root;
}

function typesOf(element: Element): ElementTypes {
  return { types: element.types, missing: element.missingTypes };
}

/** A differential that names an inherited element keeps its form, and changes what it states. */
function narrow(inherited: ElementFacts, own: ElementFacts): ElementFacts {
  const stated = Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined));
  const max = inherited.repeats && own.max === 1 ? inherited.max : own.max;
  return { ...inherited, ...stated, max, repeats: inherited.repeats, namespace: inherited.namespace };
}
