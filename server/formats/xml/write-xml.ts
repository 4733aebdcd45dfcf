import { failure } from '../../model/issue.js';
import { isUntyped, itemsOf, type Node } from '../../model/node.js';
import { pathOf } from '../../model/path.js';
import type { Type } from '../../model/type.js';
import { xhtmlToNarrative } from '../cda/write-narrative.js';
import { toV3Timestamp } from '../cda/timestamp.js';
import { checkOutputSize } from '../output-size.js';
import { outgrowsElement } from '../subtype.js';
import { fhirNamespace, xmlNamespace, xsiNamespace } from './document.js';
import { attributeText, escapeText, forbiddenCharacter } from './escape.js';
import { layoutOf, nameOf, type XmlField } from './layout.js';
import { writeXhtml } from './xhtml.js';

export function writeXml(root: Node, pretty: boolean, maxBytes: number): Uint8Array {
  const { xmlName = root.type.name, namespace = fhirNamespace } = root.type.facts;
  return new XmlWriter(namespace, maxBytes).document(root, xmlName, pretty);
}

/** Text is encoded in pieces of about this length: one long chain of joined strings burdens the garbage collector. */
const pieceLength = 32 * 1024;

/** Where an element's content is written. */
interface Place {
  readonly defaultNamespace: string;
  /** Starts a line at this level. Empty in compact output, and among text, where white space would count. */
  readonly line: string;
}

class XmlWriter {
  private text = '';
  private readonly pieces: Buffer[] = [];
  private size = 0;
  /** Where the last run of text ended. */
  private runEnd = -1;
  /** By namespace. All are declared on the root, once it is known which are used. */
  private readonly prefixes = new Map<string, string>();

  constructor(
    private readonly rootNamespace: string,
    private readonly maxBytes: number,
  ) {}

  document(root: Node, name: string, pretty: boolean): Uint8Array {
    const { rootNamespace } = this;
    const line = pretty ? '\n' : '';
    this.finishTag(root, checkName(name, root), rootNamespace, { defaultNamespace: rootNamespace, line });
    const declarations = Array.from(this.prefixes, ([namespace, prefix]) =>
      attributeText(`xmlns:${prefix}`, namespace),
    );
    if (rootNamespace) declarations.unshift(attributeText('xmlns', rootNamespace));
    const head = `<?xml version="1.0" encoding="UTF-8"?>${line}<${name}${declarations.join('')}`;
    const pieces = [this.encode(head), ...this.pieces, this.encode(this.text)];
    const bytes = Buffer.allocUnsafeSlow(this.size);
    pieces.reduce((at, piece) => at + piece.copy(bytes, at), 0);
    return bytes;
  }

  private encode(text: string): Buffer {
    const piece = Buffer.from(text);
    checkOutputSize((this.size += piece.length), this.maxBytes);
    return piece;
  }

  private flush(): void {
    this.pieces.push(this.encode(this.text));
    this.runEnd -= this.text.length;
    this.text = '';
  }

  /** Writes all that follows the name in the start tag. */
  private finishTag(node: Node, name: string, namespace: string, place: Place, field?: XmlField): void {
    if (isUntyped(node.type)) {
      const message =
        node.type.kind === 'list'
          ? 'An array of results cannot be written as XML. Ask for JSON, or send one record at a time.'
          : 'Untyped JSON cannot be written as XML. Ask for JSON, or give the target a type with "uses".';
      throw failure('failed', message, { code: 'not-supported', path: pathOf(node) });
    }
    const hasContent = this.attributes(node, namespace);
    if (node.value !== undefined) this.text += attributeText('value', valueOf(node, field));
    if (!hasContent) {
      this.text += '/>';
      return;
    }
    const line = place.line && !holdsText(node) ? place.line : '';
    this.text += '>';
    this.content(node, place.line ? { ...place, line: line && `${line}  ` } : place);
    this.text += `${line}</${name}>`;
  }

  /** Tells whether the node has children of other forms. */
  private attributes({ type, children }: Node, tagNamespace: string): boolean {
    if (!children) return false;
    let hasContent = false;
    for (const field of layoutOf(type).fields) {
      const items = itemsOf(children[field.element.index]);
      const [first] = items;
      if (!first) continue;
      if (field.form !== 'attribute') {
        hasContent = true;
        continue;
      }
      const { namespace } = field;
      // An attribute is only qualified if it comes from elsewhere, as CDA's sdtc:valueSet does.
      const isLocal = ['', fhirNamespace, tagNamespace, this.rootNamespace, type.facts.namespace].includes(namespace);
      const name = checkName(nameOf(field, first.type), first);
      const value = items.map((item) => bareValue(item, field)).join(' ');
      this.text += attributeText(isLocal ? name : this.qualify(name, namespace), value);
    }
    return hasContent;
  }

  private content({ type, children }: Node, place: Place): void {
    if (!children) return;
    for (const field of layoutOf(type).fields) {
      const slot = children[field.element.index];
      if (slot === undefined || field.form === 'attribute') continue;
      for (const item of itemsOf(slot)) {
        if (field.form === 'group') this.content(item, place);
        else if (field.form === 'text') this.addRun(escapeText(bareValue(item, field)));
        else if (field.form === 'xhtml') this.text += place.line + writeXhtml(bareValue(item, field), field.name);
        else this.element(item, field, place);
        if (this.text.length > pieceLength) this.flush();
      }
    }
  }

  private addRun(run: string): void {
    // Runs are read trimmed, so two in a row would grow into one word.
    if (this.runEnd === this.text.length) this.text += ' ';
    this.text += run;
    this.runEnd = this.text.length;
  }

  private element(node: Node, field: XmlField, outer: Place): void {
    const { type } = node;
    const { namespace } = field;
    const localName = checkName(nameOf(field, type), node);
    // Prefixes leave the default namespace to the model, in which the names in `xsi:type` are resolved.
    const isPrefixed = !['', fhirNamespace, this.rootNamespace].includes(namespace) && field.form === 'tag';
    const name = isPrefixed ? this.qualify(localName, namespace) : localName;
    const place =
      isPrefixed || namespace === outer.defaultNamespace ? outer : { ...outer, defaultNamespace: namespace };
    this.text += `${place.line}<${name}${place === outer ? '' : attributeText('xmlns', namespace)}`;
    if (field.form === 'cdaText') {
      const { attributes, content } = xhtmlToNarrative(bareValue(node, field));
      this.text += `${attributes}>${content}</${name}>`;
    } else if (type.kind === 'resource' || field.element.types[0]?.kind === 'resource') {
      this.resource(node, place);
      this.text += `${place.line}</${name}>`;
    } else {
      if (field.typeAttribute || outgrowsElement(node, field.element)) {
        this.text += attributeText(this.qualify('type', xsiNamespace), schemaName(type));
      }
      this.finishTag(node, name, namespace, place, field);
    }
  }

  private resource(node: Node, outer: Place): void {
    const { xmlName = node.type.name, namespace = fhirNamespace } = node.type.facts;
    const line = outer.line && `${outer.line}  `;
    const declaration = namespace === outer.defaultNamespace ? '' : attributeText('xmlns', namespace);
    this.text += `>${line}<${checkName(xmlName, node)}${declaration}`;
    this.finishTag(node, xmlName, namespace, { defaultNamespace: namespace, line });
  }

  private qualify(name: string, namespace: string): string {
    if (namespace === xmlNamespace) return `xml:${name}`;
    let prefix = this.prefixes.get(namespace);
    if (prefix === undefined) {
      const usual = namespace === xsiNamespace ? 'xsi' : /[:/](?!xml|xsi)([a-z]+)$/.exec(namespace)?.[1];
      prefix = usual && ![...this.prefixes.values()].includes(usual) ? usual : `ns${this.prefixes.size}`;
      this.prefixes.set(namespace, prefix);
    }
    return `${prefix}:${name}`;
  }
}

/** A type's XML name is its root tag, unless it is there to spell what a type's own name cannot, as `ST.r2b` is. */
function schemaName({ name, facts: { xmlName = name } }: Type): string {
  return /\W/.test(xmlName) ? xmlName : name;
}

function holdsText({ type, children }: Node): boolean {
  const { text, group } = layoutOf(type);
  if (text && children?.[text.element.index]) return true;
  return group !== undefined && itemsOf(children?.[group.element.index]).some(holdsText);
}

function valueOf(node: Node, field: XmlField | undefined): string {
  const { value = '' } = node;
  const character = forbiddenCharacter(value);
  if (character === undefined) return field?.element.facts.v3Date ? toV3Timestamp(value) : value;
  const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  throw unwritable(node, `XML cannot hold the character U+${code}. Remove it, or ask for JSON.`);
}

/** The value of a node that has no tag of its own to hold children. */
function bareValue(node: Node, field: XmlField): string {
  if (node.children?.some((slot) => itemsOf(slot).length > 0)) {
    throw unwritable(node, `In XML, "${field.name}" is only text, and cannot hold extensions or other elements.`);
  }
  return valueOf(node, field);
}

/** Names come from users' logical models. */
function checkName(name: string, node: Node): string {
  if (/^[A-Za-z_][\w.-]*$/.test(name) || /^[\p{L}_][\p{L}\p{Nd}_.-]*$/u.test(name)) return name;
  throw unwritable(node, `"${name}" is not a name that XML allows. Give it another with the extension xml-name.`);
}

function unwritable(node: Node, message: string): Error {
  return failure('failed', message, { code: 'value', path: pathOf(node) });
}
