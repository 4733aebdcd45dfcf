import { perType, type Element, type Member, type Type } from '../../model/type.js';
import { fhirNamespace } from './document.js';

/** How XML holds an element: see ElementDefinition.representation. A `group` has no tag of its own. */
export type XmlForm = 'tag' | 'attribute' | 'text' | 'xhtml' | 'cdaText' | 'group';

export interface XmlField {
  readonly element: Element;
  readonly form: XmlForm;
  readonly name: string;
  readonly namespace: string;
  /** Whether `xsi:type` tells the type, and not a suffix of the name. */
  readonly typeAttribute: boolean;
}

/** A field under one of its names. `type` is absent where the content must tell it. */
export interface XmlName {
  readonly field: XmlField;
  readonly type: Type | undefined;
}

export interface XmlLayout {
  /** By element index. */
  readonly fields: readonly XmlField[];
  /** By local name, which fields of different namespaces may share. */
  readonly tags: ReadonlyMap<string, XmlName[]>;
  readonly attributes: ReadonlyMap<string, XmlName[]>;
  readonly text: XmlField | undefined;
  readonly group: Member | undefined;
}

export const layoutOf = perType((type): XmlLayout => {
  const fields = type.elements.map((element) => fieldOf(element, type));
  const tags = new Map<string, XmlName[]>();
  const attributes = new Map<string, XmlName[]>();
  for (const field of fields) {
    if (field.form === 'text' || field.form === 'group') continue;
    const names = field.form === 'attribute' ? attributes : tags;
    const { choice, types } = field.element;
    const named = choice && !field.typeAttribute ? types : types.slice(0, 1);
    for (const one of named) {
      const name = nameOf(field, one);
      const isOpen = field.form === 'tag' && (named.length < types.length || field.element.facts.defaultType);
      names.set(name, [...(names.get(name) ?? []), { field, type: isOpen ? undefined : one }]);
    }
  }
  const text = fields.find(({ form }) => form === 'text');
  return { fields, tags, attributes, text, group: fields.find(({ form }) => form === 'group')?.element.members[0] };
});

function fieldOf(element: Element, owner: Type): XmlField {
  const { xmlName = element.name, namespace = owner.facts.namespace ?? fhirNamespace, representation } = element.facts;
  const form = formOf(element);
  const typeAttribute =
    form === 'tag' && (representation?.includes('typeAttr') || (!element.choice && element.types.length > 1));
  return { element, form, name: xmlName, namespace, typeAttribute };
}

function formOf({ facts: { representation = [], choiceGroup }, types }: Element): XmlForm {
  if (choiceGroup) return 'group';
  if (representation.includes('xmlAttr')) return 'attribute';
  if (representation.includes('xmlText')) return 'text';
  if (representation.includes('cdaText')) return 'cdaText';
  return representation.includes('xhtml') || types[0]?.name === 'xhtml' ? 'xhtml' : 'tag';
}

export function nameOf({ element, name, typeAttribute }: XmlField, type: Type): string {
  return element.choice && !typeAttribute ? name + element.nameFor(type).slice(element.name.length) : name;
}
