import { failure } from '../../model/issue.js';
import { addChild, Node, slotOf } from '../../model/node.js';
import type { Element, Type } from '../../model/type.js';
import { narrativeToXhtml } from '../cda/read-narrative.js';
import { fromV3Timestamp } from '../cda/timestamp.js';
import { defaultMaxDepth } from '../depth.js';
import type { Reading } from '../reading.js';
import {
  attributeValue,
  fhirNamespace,
  parseXml,
  xhtmlNamespace,
  xsiNamespace,
  type XmlAttribute,
  type XmlElement,
} from './document.js';
import { isBlank } from './escape.js';
import { layoutOf, type XmlField, type XmlLayout, type XmlName } from './layout.js';
import { readXhtml } from './xhtml.js';

export function readXml(reading: Reading): Node {
  const { type: expected, maxDepth = defaultMaxDepth } = reading.options;
  if (expected === 'untyped') {
    throw failure(
      'failed',
      'The source has no type, and XML cannot be read without one. Send JSON, or give the source a type with "uses".',
    );
  }
  const xml = parseXml(reading.source, maxDepth);
  const type = reading.rootType(expected, xml.name, xml.start);
  const { namespace = fhirNamespace } = type.facts;
  if (xml.namespace !== namespace) reading.bent(wrongNamespace(xml, namespace), type.name, xml.start);
  const reader = new XmlReader(reading, xml.namespace);
  return reading.readInstance(type, xml.start, (shape) =>
    reader.fill(reading.place(new Node(shape), xml.start, xml.end), xml),
  );
}

class XmlReader {
  constructor(
    private readonly reading: Reading,
    /** If the root's namespace is wrong, that is said once, and not for each element in it. */
    private readonly rootNamespace: string,
  ) {}

  fill(node: Node, xml: XmlElement): Node {
    const layout = layoutOf(node.type);
    for (const attribute of xml.attributes) this.readAttribute(node, layout, attribute, xml);
    const { group } = layout;
    const groupLayout = group && layoutOf(group.type);
    const addItem = group && ((): Node => this.add(node, group.element, group.type, xml));
    let text = '';
    let latest: Element | undefined;
    for (const child of xml.children) {
      if (typeof child === 'string') {
        if (!addItem || !groupLayout?.text) text += child;
        else if (!isBlank(child)) this.addText(addItem(), groupLayout.text, child, xml);
        continue;
      }
      const own = findName(layout.tags, child);
      const grouped = groupLayout && findName(groupLayout.tags, child);
      if (own) {
        const { element } = own.field;
        if (!latest || element.index >= latest.index) latest = element;
        else this.outOfOrder(node, element, latest, child);
        this.readTag(node, own, child);
      } else if (grouped && addItem) this.readTag(addItem(), grouped, child);
      else this.reading.unknownElement(node, child.name, child.start);
    }
    if (isBlank(text)) return node;
    if (layout.text) this.addText(node, layout.text, text, xml);
    else {
      const advice = node.type.primitive ? ` Write <${xml.name} value="..."/>.` : '';
      this.skipped(node, xml, `<${xml.name}> cannot hold text, so it was skipped.${advice}`);
    }
    return node;
  }

  private readAttribute(node: Node, layout: XmlLayout, attribute: XmlAttribute, xml: XmlElement): void {
    const { name, namespace, value } = attribute;
    if (namespace === xsiNamespace) return;
    if (name === 'value' && !namespace && node.type.primitive) {
      node.value = value;
      return;
    }
    const { field, type } = findName(layout.attributes, attribute) ?? {};
    if (!field || !type || (namespace && namespace !== field.namespace)) {
      return this.skipped(node, xml, `${node.type.path} has no attribute "${name}", so it was skipped.`);
    }
    const { element } = field;
    const text = node.type.kind === 'logical' ? value.trim() : value;
    if (!element.repeats) return this.addValue(node, element, type, text, xml);
    for (const item of text.match(/\S+/g) ?? []) this.addValue(node, element, type, item, xml);
  }

  private addText(owner: Node, { element }: XmlField, text: string, xml: XmlElement): void {
    const wanted = attributeValue(xml, 'representation') === 'B64' ? 'base64Binary' : 'string';
    const type = element.types.find(({ name }) => name === wanted) ?? element.types[0];
    this.addValue(owner, element, type ?? this.reading.options.types.core.get('string'), text.trim(), xml);
  }

  private addValue(owner: Node, element: Element, type: Type, text: string, xml: XmlElement): void {
    this.add(owner, element, type, xml).value = element.facts.v3Date ? fromV3Timestamp(text) : text;
  }

  private add(owner: Node, element: Element, type: Type, xml: XmlElement): Node {
    if (!element.repeats && slotOf(owner, element)) this.reading.surplus(owner, element, xml.start);
    return this.reading.place(addChild(owner, element.index, new Node(type)), xml.start, xml.end);
  }

  private readTag(owner: Node, { field, type: declared }: XmlName, xml: XmlElement): void {
    const { reading } = this;
    const { element, form } = field;
    const namespace = form === 'xhtml' ? xhtmlNamespace : field.namespace;
    if (xml.namespace !== namespace && xml.namespace !== this.rootNamespace) {
      reading.bent(wrongNamespace(xml, namespace), `${reading.pathOf(owner)}.${element.name}`, xml.start);
    }
    if (declared?.kind === 'resource') return this.readResources(owner, element, xml);
    const type = this.typeOf(owner, element, declared, xml);
    if (!type) return;
    const node = this.add(owner, element, type, xml);
    if (form === 'xhtml') node.value = readXhtml(xml, reading.source);
    else if (form === 'cdaText') node.value = narrativeToXhtml(xml, (at, message) => this.skipped(node, at, message));
    else this.fill(node, xml);
    if (element.facts.v3Date && node.value !== undefined) node.value = fromV3Timestamp(node.value);
  }

  private typeOf(owner: Node, element: Element, declared: Type | undefined, xml: XmlElement): Type | undefined {
    const { reading } = this;
    const name = attributeValue(xml, 'type', xsiNamespace)?.trim().replace(/^.*:/, '');
    const named = name === undefined || declared?.primitive ? undefined : reading.itemType(element, name);
    if (named) return named;
    const fallback = declared ?? reading.defaultType(element);
    if (fallback && (name === undefined || fallback.primitive)) return fallback;
    const path = `${reading.pathOf(owner)}.${element.name}`;
    const fault = name === undefined ? 'has no xsi:type' : `has the xsi:type "${name}", which is not known`;
    if (fallback) reading.bent(`<${xml.name}> ${fault}. It was read as ${fallback.name}.`, path, xml.start);
    else if (name === undefined && xml.attributes.every((one) => one.name === 'nullFlavor') && !xml.children.length) {
      // With no content, any of the types reads it without loss.
      reading.bent(`<${xml.name}> ${fault}.`, path, xml.start);
      return element.types[0];
    } else reading.skipped(`<${xml.name}> ${fault}, so it was skipped.`, path, xml.start);
    return fallback;
  }

  /** A nested resource has a tag of its own inside its element's. */
  private readResources(owner: Node, element: Element, wrapper: XmlElement): void {
    const { reading } = this;
    const skip = (what: string, { start }: XmlElement): void =>
      reading.skipped(what, `${reading.pathOf(owner)}.${element.name}`, start);
    if (wrapper.attributes.length || wrapper.children.some((child) => typeof child === 'string' && !isBlank(child))) {
      skip(`<${wrapper.name}> holds only a resource. Its text and attributes were skipped.`, wrapper);
    }
    for (const xml of wrapper.children) {
      if (typeof xml === 'string') continue;
      if (!element.repeats && slotOf(owner, element)) reading.surplus(owner, element, xml.start);
      const type = reading.itemType(element, xml.name);
      if (type)
        reading.addInstance(owner, element, type, xml.start, (node) =>
          this.fill(reading.place(node, xml.start, xml.end), xml),
        );
      else skip(`An item of "${element.name}" was skipped. ${reading.unknownType(xml.name, owner.type)}`, xml);
    }
  }

  /** Only FHIR's own types count: a logical model may list its elements in another order than its schema. */
  private outOfOrder(owner: Node, element: Element, latest: Element, xml: XmlElement): void {
    if (owner.type.kind === 'logical' || owner.parent?.type.kind === 'logical') return;
    const message = `<${xml.name}> is out of order: it must come before "${latest.name}".`;
    this.reading.bent(message, `${this.reading.pathOf(owner)}.${element.name}`, xml.start);
  }

  private skipped(node: Node, { name, start }: XmlElement, message: string): void {
    this.reading.skipped(message, this.reading.pathOf(node), start, start + name.length + 1);
  }
}

/** By name and namespace, and else by name alone, as the HL7 engine does. */
function findName(names: ReadonlyMap<string, XmlName[]>, xml: XmlElement | XmlAttribute): XmlName | undefined {
  const found = names.get(xml.name);
  if (!found || found.length === 1) return found?.[0];
  return (
    found.find(({ field }) => field.namespace === xml.namespace) ??
    found.find(({ field }) => field.name === field.element.name) ??
    found[0]
  );
}

function wrongNamespace({ name, namespace }: XmlElement, wanted: string): string {
  const describe = (uri: string): string => (uri ? `the namespace ${uri}` : 'no namespace');
  return `<${name}> is in ${describe(namespace)}, but belongs in ${describe(wanted)}.`;
}
