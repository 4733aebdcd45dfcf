import { extensionValue, objectOf, objectsOf, textOf, textsOf, type JsonObject } from './json.js';
import type { ElementFacts, Representation, TypeKind } from './type.js';

export const coreUrl = 'http://hl7.org/fhir/StructureDefinition/';
const toolsUrl = 'http://hl7.org/fhir/tools/StructureDefinition/';
const systemUrl = 'http://hl7.org/fhirpath/System.';
const oldDateFormatUrl = 'http://www.healthintersections.com.au/fhir/StructureDefinition/elementdefinition-dateformat';

/** An element as JSON can hold it, with its children below it. A `max` that is absent is unbounded. */
export interface ElementOutline extends Omit<ElementFacts, 'max'> {
  readonly max?: number;
  readonly types?: readonly string[];
  readonly contentReference?: string;
  readonly children?: readonly ElementOutline[];
}

/** What reading, writing and mapping need of a StructureDefinition. The core type index is a list of these. */
export interface TypeOutline {
  readonly url: string;
  readonly type: string;
  readonly name?: string;
  readonly kind: TypeKind;
  readonly abstract?: boolean;
  readonly base?: string;
  /** Made from a differential: the elements add to those of the base, at every level. */
  readonly partial?: boolean;
  readonly xmlName?: string;
  readonly namespace?: string;
  readonly suppressResourceType?: boolean;
  readonly elements: readonly ElementOutline[];
}

const kinds: Readonly<Record<string, TypeKind>> = {
  'primitive-type': 'primitive',
  'complex-type': 'complex',
  resource: 'resource',
};

export function lastSegment(url: string): string {
  return url.slice(url.lastIndexOf('/') + 1);
}

export function outlineType(definition: JsonObject): TypeOutline {
  const snapshot = objectsOf(objectOf(definition.snapshot)?.element);
  const elements = snapshot.length ? snapshot : objectsOf(objectOf(definition.differential)?.element);
  const url = textOf(definition.url) ?? '';
  const kind = kinds[textOf(definition.kind) ?? ''] ?? 'logical';
  const namespace = namespaceOf(definition);
  const children = outlineElements(elements, namespace, snapshot.length === 0);
  return {
    url,
    type: textOf(definition.type) ?? textOf(elements[0]?.path)?.split('.')[0] ?? lastSegment(url),
    name: textOf(definition.name),
    kind,
    abstract: flag(definition.abstract === true),
    base: textOf(definition.baseDefinition),
    partial: flag(snapshot.length === 0),
    xmlName: xmlNameOf(definition),
    namespace,
    suppressResourceType: flag(extensionValue(definition, `${toolsUrl}json-suppress-resourcetype`) === true),
    elements: kind === 'primitive' ? children.filter(({ name }) => name !== 'value') : children,
  };
}

function outlineElements(definitions: JsonObject[], namespace: string | undefined, partial: boolean): ElementOutline[] {
  const top: ElementOutline[] = [];
  const childLists = new Map<string, ElementOutline[]>([['', top]]);
  const place = (steps: string[], definition: JsonObject): ElementOutline[] => {
    const key = steps.join('.');
    let children = childLists.get(key);
    if (!children) {
      childLists.set(key, (children = []));
      // A differential may leave out the parent of an element that it names.
      const siblings = place(steps.slice(0, -1), {});
      siblings.push({ ...outlineElement(steps.at(-1) ?? '', definition, namespace, partial), children });
    }
    return children;
  };
  for (const definition of definitions) {
    const isSlice = definition.sliceName !== undefined || textOf(definition.id)?.includes(':');
    if (!isSlice) place((textOf(definition.path) ?? '').split('.').slice(1), definition);
  }
  return top.map(withoutEmptyChildren);
}

function withoutEmptyChildren({ children, ...element }: ElementOutline): ElementOutline {
  return children?.length ? { ...element, children: children.map(withoutEmptyChildren) } : element;
}

function outlineElement(
  step: string,
  element: JsonObject,
  namespace: string | undefined,
  partial: boolean,
): ElementOutline {
  const max = maximumOf(element) ?? (partial ? 1 : Infinity);
  const binding = objectOf(element.binding);
  const representation = textsOf(element.representation) as Representation[];
  const types = [...new Set(objectsOf(element.type).flatMap(typeCodeOf))];
  const dateFormat = textOf(extensionValue(element, `${toolsUrl}elementdefinition-date-format`, oldDateFormatUrl));
  return {
    name: step.replace('[x]', ''),
    min: Number(element.min ?? 0),
    max: max === Infinity ? undefined : max,
    repeats: (maximumOf(objectOf(element.base)) ?? max) > 1,
    choice: flag(step.endsWith('[x]')),
    summary: flag(element.isSummary === true),
    requiredValueSet: binding?.strength === 'required' ? valueSetOf(binding) : undefined,
    representation: representation.length ? representation : undefined,
    xmlName: xmlNameOf(element),
    namespace: namespaceOf(element) ?? namespace,
    defaultType: textOf(extensionValue(element, `${coreUrl}elementdefinition-defaulttype`)),
    choiceGroup: flag(extensionValue(element, `${toolsUrl}xml-choice-group`) === true),
    v3Date: flag(dateFormat === 'v3' || dateFormat?.startsWith('YYYYMMDD') === true),
    types: types.length ? types : undefined,
    contentReference: textOf(element.contentReference),
  };
}

function maximumOf(element: JsonObject | undefined): number | undefined {
  const max = element?.max;
  if (max === undefined) return undefined;
  return max === '*' ? Infinity : Number(max);
}

function typeCodeOf(type: JsonObject): string[] {
  const code = textOf(type.code);
  if (!code?.startsWith(systemUrl)) return code ? [code] : [];
  const name = code.slice(systemUrl.length);
  const fhirType = textOf(extensionValue(type, `${coreUrl}structuredefinition-fhir-type`));
  return [fhirType ?? name.charAt(0).toLowerCase() + name.slice(1)];
}

function valueSetOf(binding: JsonObject): string | undefined {
  return textOf(binding.valueSet ?? binding.valueSetUri ?? objectOf(binding.valueSetReference)?.reference);
}

function namespaceOf(owner: JsonObject): string | undefined {
  const namespace = textOf(extensionValue(owner, `${toolsUrl}xml-namespace`, `${coreUrl}elementdefinition-namespace`));
  return namespace === 'noNamespace' ? '' : namespace;
}

function xmlNameOf(owner: JsonObject): string | undefined {
  return textOf(extensionValue(owner, `${toolsUrl}xml-name`, `${coreUrl}elementdefinition-xml-name`));
}

/** False is left out, which keeps the core type index small. */
function flag(value: boolean): true | undefined {
  return value || undefined;
}
