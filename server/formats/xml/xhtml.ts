import { SmelterError } from '../../model/issue.js';
import { defaultMaxDepth } from '../depth.js';
import { SourceText } from '../source-text.js';
import { parseXml, xhtmlNamespace, xmlNamespace, type XmlElement } from './document.js';
import { attributeText, escapeText } from './escape.js';

/** Stands for a carriage return in a narrative's text or attributes, which a parser would otherwise not keep. */
const carriageReturn = '&#x0D;';

/** An embedded XHTML element as a text that stands alone: as it was written, wherever that is possible. */
export function readXhtml(element: XmlElement, { text }: SourceText): string {
  const written = text.slice(element.start, element.end);
  if (!standsAlone(written, element) || written.includes('<![CDATA[')) {
    return serialize(element, '', element.namespace);
  }
  return written.replace(/\r\n?/g, '\n').replaceAll(carriageReturn, '\r');
}

/** A narrative as one well-formed XHTML element, whatever the text holds. */
export function writeXhtml(text: string, name: string): string {
  const { element, markup } = parseNarrative(text, name);
  if (!standsAlone(markup, element) || element.name !== name)
    return serialize({ ...element, name }, '', element.namespace);
  if (!markup.includes('\r')) return markup;
  return markup.replace(/<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>|(<(?:[^>"']|"[^"]*"|'[^']*')*>)|\r/gs, (piece, tag) => {
    if (tag) return piece.replace(/"[^"]*"|'[^']*'/g, (value) => value.replaceAll('\r', carriageReturn));
    return piece === '\r' ? carriageReturn : piece;
  });
}

/** A fragment gets a wrapper, and a text that is not well-formed becomes the wrapper's plain text. */
export function parseNarrative(text: string, name: string): { element: XmlElement; markup: string } {
  const wrap = (content: string): string => `<${name} xmlns="${xhtmlNamespace}">${content}</${name}>`;
  // The one HTML entity that narratives often hold.
  const source = text.replaceAll('&nbsp;', '&#160;');
  const whole = tryParse(source);
  if (whole?.name === name || whole?.name === 'div') {
    return { element: whole, markup: source.slice(whole.start, whole.end) };
  }
  const fragment = tryParse(wrap(source));
  if (fragment) return { element: fragment, markup: wrap(source) };
  const element = { name, namespace: xhtmlNamespace, attributes: [], children: [text], start: 0, end: 0 };
  return { element, markup: wrap(escapeText(text)) };
}

function tryParse(text: string): XmlElement | undefined {
  try {
    return parseXml(new SourceText(text, { internal: true }), defaultMaxDepth);
  } catch (error) {
    if (error instanceof SmelterError && error.kind === 'unreadable') return undefined;
    throw error;
  }
}

/** Whether markup can move between documents as it is: it declares XHTML, and needs no prefix but `xml`. */
function standsAlone(markup: string, element: XmlElement): boolean {
  return declaresXhtml(markup) && !/<[^\s>/]+:|xmlns:/.test(markup) && !usesOtherNamespaces(element);
}

function declaresXhtml(markup: string): boolean {
  return /^<\w+(\s+[\w:.-]+\s*=\s*("[^"]*"|'[^']*'))*?\s+xmlns\s*=\s*["']http:\/\/www\.w3\.org\/1999\/xhtml["']/.test(
    markup,
  );
}

function usesOtherNamespaces({ attributes, children }: XmlElement): boolean {
  return (
    attributes.some(({ namespace }) => namespace !== '' && namespace !== xmlNamespace) ||
    children.some((child) => typeof child !== 'string' && usesOtherNamespaces(child))
  );
}

/** Writes without prefixes on elements. `home` is the namespace of the outermost element, which counts as XHTML. */
function serialize(element: XmlElement, outer: string, home: string): string {
  const { name, attributes, children } = element;
  const namespace = element.namespace === home || !element.namespace ? xhtmlNamespace : element.namespace;
  let tag = `<${name}${namespace === outer ? '' : attributeText('xmlns', namespace)}`;
  attributes.forEach((attribute, index) => {
    const prefix = attribute.namespace === xmlNamespace ? 'xml:' : attribute.namespace && `n${index}:`;
    if (prefix.startsWith('n')) tag += attributeText(`xmlns:n${index}`, attribute.namespace);
    tag += attributeText(prefix + attribute.name, attribute.value);
  });
  if (!children.length) return `${tag}/>`;
  const content = children.map((child) =>
    typeof child === 'string' ? escapeText(child) : serialize(child, namespace, home),
  );
  return `${tag}>${content.join('')}</${name}>`;
}
