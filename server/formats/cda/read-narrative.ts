import { attributeValue, xhtmlNamespace, type XmlAttribute, type XmlElement } from '../xml/document.js';
import { attributeText, escapeText, isBlank } from '../xml/escape.js';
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

type OnSkip = (at: XmlElement, message: string) => void;

/** CDA narrative as an XHTML `div`, in the form that the HL7 engine gives it. */
export function narrativeToXhtml(text: XmlElement, onSkip: OnSkip): string {
  const attributes = attributeText('xmlns', xhtmlNamespace) + convertAttributes(text, narrativeRoot, onSkip);
  return tagged('div', attributes, convertContent(text, onSkip));
}

function tagged(name: string, attributes: string, content: string): string {
  return content ? `<${name}${attributes}>${content}</${name}>` : `<${name}${attributes}/>`;
}

function convertContent({ children }: XmlElement, onSkip: OnSkip): string {
  let content = '';
  for (const child of children) {
    if (typeof child !== 'string') content += convertElement(child, onSkip);
    else if (!isBlank(child)) content += escapeText(child).replaceAll('"', '&quot;');
  }
  return content;
}

function convertElement(xml: XmlElement, onSkip: OnSkip): string {
  const { name } = xml;
  if (isCode(name)) {
    onSkip(xml, `<${name}> is not allowed in a narrative, so it was skipped.`);
    return '';
  }
  const markup = markupByCda.get(name) ?? markupByXhtml.get(name);
  if (!markup) {
    onSkip(xml, `CDA narrative has no element <${name}>. Its text was kept, and its markup skipped.`);
    return convertContent(xml, onSkip);
  }
  const tag = name === 'list' && attributeValue(xml, 'listType') === 'ordered' ? 'ol' : markup.xhtml;
  return tagged(tag, convertAttributes(xml, markup, onSkip), convertContent(xml, onSkip));
}

/** These say what the XHTML says by other means. */
const implied = ['listType', 'mediaType'];

function convertAttributes(xml: XmlElement, markup: Markup, onSkip: OnSkip): string {
  const converted = new Map<string, string>();
  for (const attribute of xml.attributes) {
    if (attribute.namespace || implied.includes(attribute.name)) continue;
    const [name, value = ''] = convertAttribute(attribute, markup) ?? [];
    if (!name) onSkip(xml, `The attribute "${attribute.name}" of <${xml.name}> has no XHTML form, so it was skipped.`);
    else if ((name !== 'href' && name !== 'src') || isSafeLink(value)) converted.set(name, value);
    else onSkip(xml, `The link of <${xml.name}> could run a script, so it was skipped.`);
  }
  // The order of attributes is free in XML, so it must not show in the text.
  const order = ['src', ...markup.attributes.slice(1), 'href', 'id', 'language', 'style', 'class'];
  return [...converted]
    .sort(([one], [other]) => order.indexOf(one) - order.indexOf(other))
    .map(([name, value]) => attributeText(name, value))
    .join('');
}

function convertAttribute({ name, value }: XmlAttribute, markup: Markup): [string, string] | undefined {
  if (markup.attributes.includes(name)) return [name, value];
  if (name === 'ID') return ['id', value];
  if (name === 'referencedObject' && markup.xhtml === 'img') return ['src', value];
  if (name === 'IDREF' && markup.xhtml === 'a') return ['href', `#${value}`];
  if (name === 'revised' && value === 'delete') return ['class', 'strikethrough'];
  const codes = value.match(/\S+/g) ?? [];
  if (name !== 'styleCode' || !codes.every(isStyleCode)) return undefined;
  return ['style', codes.map((code) => styles.get(code) ?? code).join('; ')];
}
