import { attributeValue, xhtmlNamespace, type XmlElement } from '../xml/document.js';
import { attributeText, escapeText, isBlank } from '../xml/escape.js';
import { parseNarrative } from '../xml/xhtml.js';

const kept = 'caption br sub sup table col colgroup thead tbody tfoot tr th td'.split(' ');
const xhtmlTags = new Map(Object.entries({ paragraph: 'p', content: 'span', list: 'ul', item: 'li' }));

export function narrativeToXhtml(text: XmlElement, onSkip: (at: XmlElement, message: string) => void): string {
  const content = (xml: XmlElement): string =>
    xml.children
      .map((child) => {
        if (typeof child === 'string') return isBlank(child) ? '' : escapeText(child);
        const tag = kept.includes(child.name) ? child.name : xhtmlTags.get(child.name);
        if (!tag) onSkip(child, `The markup of <${child.name}> was skipped.`);
        const id = attributeValue(child, 'ID');
        return tag ? `<${tag}${id ? attributeText('id', id) : ''}>${content(child)}</${tag}>` : content(child);
      })
      .join('');
  return `<div xmlns="${xhtmlNamespace}">${content(text)}</div>`;
}

export function xhtmlToNarrative(xhtml: string): { attributes: string; content: string } {
  const content = (xml: XmlElement): string =>
    xml.children.map((child) => (typeof child === 'string' ? escapeText(child) : content(child))).join('');
  return { attributes: '', content: content(parseNarrative(xhtml, 'div').element) };
}
