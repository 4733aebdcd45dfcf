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
  readonly attributes: XmlAttribute[];
  readonly children: (XmlElement | string)[];
  readonly start: number;
  end: number;
}

/** Namespaces by prefix, as one element declares them. */
interface Scope {
  readonly declared: ReadonlyMap<string, string>;
  readonly outer?: Scope;
}

const documentScope: Scope = { declared: new Map(Object.entries({ '': '', xml: xmlNamespace })) };

/** Parses strictly. A DOCTYPE is passed over, so the use of an entity that it declares is an error. */
export function parseXml(source: SourceText, maxDepth: number): XmlElement {
  const { text } = source;
  // XML forbids blank lines before its declaration, but files have them.
  const offset = text.length - text.trimStart().length;
  // Namespaces are resolved here, which takes a fraction of the time that saxes needs for it.
  const parser = new SaxesParser({ xmlns: false, position: false });
  const open: XmlElement[] = [];
  const scopes: Scope[] = [];
  let root: XmlElement | undefined;
  let current: XmlElement | undefined;

  const malformed = (cause: string, start: number): Error =>
    failure('unreadable', `The XML is not well-formed: ${cause}`, { location: source.locate(start) });

  const resolve = (prefix: string, innermost: Scope, start: number): string => {
    for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) {
      const namespace = scope.declared.get(prefix);
      if (namespace !== undefined) return namespace;
    }
    throw malformed(`the prefix "${prefix}" is not declared.`, start);
  };

  const addText = (run: string): void => {
    if (!current) return;
    const { children } = current;
    const last = children.at(-1);
    if (typeof last === 'string') children[children.length - 1] = last + run;
    else children.push(run);
  };

  parser.on('opentag', (tag) => {
    const start = text.lastIndexOf('<', offset + parser.position - 1);
    if (open.length >= maxDepth) throw tooDeep(maxDepth, source.locate(start));
    const names = Object.keys(tag.attributes);
    const scope = extendScope(scopes.at(-1) ?? documentScope, names, tag.attributes);
    const attributes: XmlAttribute[] = [];
    for (const name of names) {
      if (isDeclaration(name)) continue;
      const colon = name.indexOf(':');
      const namespace = colon < 0 ? '' : resolve(name.slice(0, colon), scope, start);
      attributes.push({ name: name.slice(colon + 1), namespace, value: tag.attributes[name] ?? '' });
    }
    const colon = tag.name.indexOf(':');
    const namespace = resolve(colon < 0 ? '' : tag.name.slice(0, colon), scope, start);
    const element = { name: tag.name.slice(colon + 1), namespace, attributes, children: [], start, end: start };
    current?.children.push(element);
    root ??= element;
    open.push((current = element));
    scopes.push(scope);
  });
  parser.on('closetag', () => {
    if (current) current.end = offset + parser.position;
    open.pop();
    scopes.pop();
    current = open.at(-1);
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
  if (!root) throw malformed('it has no root element.', 0);
  return root;
}

function isDeclaration(name: string): boolean {
  return name === 'xmlns' || name.startsWith('xmlns:');
}

function extendScope(outer: Scope, names: string[], attributes: Record<string, string>): Scope {
  if (!names.some(isDeclaration)) return outer;
  const entries = names.filter(isDeclaration).map((name) => [name.slice(6), attributes[name] ?? ''] as const);
  return { declared: new Map(entries), outer };
}

export function attributeValue({ attributes }: XmlElement, name: string, namespace = ''): string | undefined {
  return attributes.find((attribute) => attribute.name === name && attribute.namespace === namespace)?.value;
}
