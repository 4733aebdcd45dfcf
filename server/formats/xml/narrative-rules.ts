import { SaxesParser } from 'saxes';
import { xhtmlNamespace } from './document.js';

function setOf(words: string): ReadonlySet<string> {
  return new Set(words.split(/\s+/));
}

const elements = setOf(`a abbr acronym address area b bdo big blockquote br caption cite code col colgroup dd dfn div dl
  dt em h1 h2 h3 h4 h5 h6 hr i img kbd li map ol p pre q samp small span strong sub sup table tbody td tfoot th thead tr
  tt ul var`);

const attributes =
  setOf(`abbr accesskey align alt axis bgcolor border cellhalign cellpadding cellspacing cellvalign char
  charoff charset cite class clear colspan compact coords dir frame headers height href hreflang hspace id idref ismap
  lang longdesc name nohref nowrap rel rev rowspan rules scope shape span src start style summary tabindex title type
  usemap valign value vspace width xml:lang xml:space`);

/** The first thing in a narrative that is not plain, well-formed XHTML. */
export function narrativeFault(xhtml: string): string | undefined {
  let fault: string | undefined;
  let isRoot = true;
  const parser = new SaxesParser({ xmlns: true, position: false });
  parser.on('error', ({ message }) => (fault ??= `It is not well-formed: ${message}`));
  parser.on('doctype', () => (fault ??= 'It has a DOCTYPE.'));
  parser.on('opentag', (tag) => {
    if (isRoot && tag.local !== 'div') fault ??= `It starts with <${tag.name}>, not <div>.`;
    isRoot = false;
    if (tag.uri !== xhtmlNamespace) fault ??= `<${tag.name}> is not in the namespace ${xhtmlNamespace}.`;
    if (!elements.has(tag.local)) fault ??= `It has the element <${tag.name}>.`;
    for (const { name, prefix, value } of Object.values(tag.attributes)) {
      if (!attributes.has(name) && name !== 'xmlns' && prefix !== 'xmlns') fault ??= `It has the attribute ${name}.`;
      if ((name === 'href' || name === 'src') && /^\s*(java|vb)script:/i.test(value)) fault ??= 'It links to a script.';
    }
  });
  parser.write(xhtml).close();
  return fault;
}

/** Whether a narrative shows any text or an image. */
export function narrativeHasContent(xhtml: string): boolean {
  return /(^|>)\s*[^<\s]|<(\w+:)?img\b|<!\[CDATA\[\s*[^\]\s]/.test(xhtml);
}
