import { SaxesParser } from 'saxes';
import { failure } from '../../model/issue.js';
import { tooDeep } from '../depth.js';
import type { SourceText } from '../source-text.js';

export const fhirNamespace = 'http://hl7.org/fhir';
export const xhtmlNamespace = 'http://www.w3.org/1999/xhtml';
export const xsiNamespace = 'http://www.w3.org/2001/XMLSchema-instance';
export const xmlNamespace = 'http://www.w3.org/XML/1998/namespace';

export interface XmlAttribute {
  readonly name: string;
  readonly namespace: string;
  readonly value: string;
}

/** Names are local, and an absent namespace is empty. Comments and processing instructions are left out. */
export interface XmlElement {
  readonly name: string;
  readonly namespace: string;
  /** Without namespace declarations. */
  readonly attributes: readonly XmlAttribute[];
  children: readonly (XmlElement | string)[];
  readonly start: number;
  end: number;
}

/** Namespaces by prefix, as one element declares them. */
interface Scope {
  readonly declared: ReadonlyMap<string, string>;
  readonly outer?: Scope;
}

type Written = Pick<XmlAttribute, 'name' | 'value'>;

const none: readonly never[] = [];
const documentScope: Scope = { declared: new Map(Object.entries({ '': '', xml: xmlNamespace })) };

/** Parses strictly. A DOCTYPE is passed over, so the use of an entity that it declares is an error. */
export function parseXml(source: SourceText, maxDepth: number): XmlElement {
  const { text } = source;
  // XML forbids blank lines before its declaration, but files have them.
  const offset = text.length - text.trimStart().length;
  // Namespaces are resolved here, where an element that declares none costs nothing.
  const parser = new SaxesParser({ xmlns: false, position: false, defaultXMLVersion: '1.0', forceXMLVersion: true });
  const open: { element: XmlElement; scope: Scope; firstChild: number }[] = [];
  // Children wait here until their parent closes, so that each list is made at its exact size.
  const pending: (XmlElement | string)[] = [];
  let written: Written[] = [];
  let declared: Map<string, string> | undefined;

  const malformed = (cause: string, start: number): Error =>
    failure('unreadable', `The XML is not well-formed: ${cause}`, { location: source.locate(start) });

  /** The namespace of a name that has a prefix, or of an element's that has none. */
  const resolve = (name: string, innermost: Scope, start: number): string => {
    const prefix = name.includes(':') ? /^([^:]+):[\p{L}_][^:]*$/u.exec(name)?.[1] : '';
    if (prefix === undefined) throw malformed(`"${name}" is not a name with a prefix.`, start);
    for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) {
      const namespace = scope.declared.get(prefix);
      if (namespace || (namespace === '' && !prefix)) return namespace;
    }
    throw malformed(`the prefix "${prefix}" is not declared.`, start);
  };

  const addText = (run: string): void => {
    const last = pending.length - 1;
    if (typeof pending[last] === 'string') pending[last] += run;
    else if (open.length) pending.push(run);
  };

  const qualify = ({ name, value }: Written, scope: Scope, start: number): XmlAttribute => {
    const colon = name.indexOf(':');
    if (colon < 0) return { name, namespace: '', value };
    return { name: name.slice(colon + 1), namespace: resolve(name, scope, start), value };
  };

  parser.on('attribute', (attribute) => {
    if (attribute.name !== 'xmlns' && !attribute.name.startsWith('xmlns:')) written.push(attribute);
    else (declared ??= new Map()).set(attribute.name.slice('xmlns:'.length), attribute.value);
  });
  parser.on('opentag', ({ name }) => {
    const start = text.lastIndexOf('<', offset + parser.position - 1);
    if (open.length >= maxDepth) throw tooDeep(maxDepth, source.locate(start));
    const outer = open.at(-1)?.scope ?? documentScope;
    const scope = declared ? { declared, outer } : outer;
    const attributes = written.length ? written.map((attribute) => qualify(attribute, scope, start)) : none;
    const colon = name.indexOf(':');
    const namespace = resolve(name, scope, start);
    const element = { name: name.slice(colon + 1), namespace, attributes, children: none, start, end: start };
    open.push({ element, scope, firstChild: pending.push(element) });
    if (written.length) written = [];
    declared = undefined;
  });
  parser.on('closetag', () => {
    const closed = open.pop();
    if (!closed) return;
    closed.element.end = offset + parser.position;
    if (pending.length > closed.firstChild) closed.element.children = pending.splice(closed.firstChild);
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('error', ({ message }) => {
    const at = Math.max(0, Math.min(offset + parser.position, text.length) - 1);
    if (!message.includes('undefined entity')) throw malformed(message, at);
    const start = text.lastIndexOf('&', at);
    const entity = text.slice(start, Math.min(at + 1, start + 40));
    throw malformed(`the entity ${entity} is not built in, and those of a DTD are never expanded.`, start);
  });
  parser.write(text.slice(offset)).close();
  const [root] = pending;
  if (typeof root !== 'object') throw malformed('it has no root element.', 0);
  return root;
}

export function attributeValue({ attributes }: XmlElement, name: string, namespace = ''): string | undefined {
  return attributes.find((attribute) => attribute.name === name && attribute.namespace === namespace)?.value;
}
