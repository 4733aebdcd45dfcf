import { attributeValue, type XmlAttribute, type XmlElement } from '../xml/document.js';
import { attributeText, escapeText } from '../xml/escape.js';
import { parseNarrative } from '../xml/xhtml.js';
import {
  isCode,
  isSafeLink,
  isStyleCode,
  markupByCda,
  markupByXhtml,
  narrativeRoot,
  styles,
  type Markup,
} from './narrative-markup.js';

/** The attributes and content of the CDA narrative for an XHTML text. Markup that CDA lacks leaves only its text. */
export function xhtmlToNarrative(xhtml: string): { attributes: string; content: string } {
  const { element } = parseNarrative(xhtml, 'div');
  return { attributes: convertAttributes(element, narrativeRoot), content: convertContent(element) };
}

function convertContent({ children }: XmlElement): string {
  return children.map((child) => (typeof child === 'string' ? escapeText(child) : convertElement(child))).join('');
}

function convertElement(xml: XmlElement): string {
  const name = xml.name.toLowerCase();
  if (isCode(name)) return '';
  // Maps also build narratives from CDA's own tags.
  const markup = markupByXhtml.get(name) ?? markupByCda.get(xml.name);
  const content = convertContent(xml);
  if (!markup) return content;
  const isOrdered = name === 'ol' || attributeValue(xml, 'listType') === 'ordered';
  const listType = markup.cda === 'list' ? attributeText('listType', isOrdered ? 'ordered' : 'unordered') : '';
  const tag = `<${markup.cda}${listType}${convertAttributes(xml, markup)}`;
  return content ? `${tag}>${content}</${markup.cda}>` : `${tag}/>`;
}

function convertAttributes({ attributes }: XmlElement, markup: Markup): string {
  const converted = new Map(attributes.flatMap((attribute) => convertAttribute(attribute, markup)));
  return Array.from(converted, ([name, value]) => (value ? attributeText(name, value) : '')).join('');
}

function convertAttribute({ name, value }: XmlAttribute, markup: Markup): [string, string][] {
  if (name === 'href' && !isSafeLink(value)) return [];
  if (markup.attributes.includes(name) || ['ID', 'IDREF', 'styleCode', 'referencedObject'].includes(name)) {
    return [[name, value]];
  }
  if (name === 'id') return [['ID', value]];
  if (name === 'lang') return [['language', value]];
  if (name === 'src' && markup.xhtml === 'img') return [['referencedObject', value]];
  if (name === 'class' && value === 'strikethrough' && markup.cda === 'content') return [['revised', 'delete']];
  return name === 'style' ? [['styleCode', value.split(';').flatMap(styleCodeOf).join(' ')]] : [];
}

const compact = (css: string): string => css.replace(/\s/g, '');
const codesByStyle = new Map(Array.from(styles, ([code, css]) => [compact(css), code]));

function styleCodeOf(declaration: string): string[] {
  const code = codesByStyle.get(compact(declaration)) ?? declaration.trim();
  return isStyleCode(code) ? [code] : [];
}
