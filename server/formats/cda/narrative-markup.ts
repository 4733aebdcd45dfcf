/** An element of CDA's narrative block, its XHTML counterpart, and the attributes that both have by the same name. */
export interface Markup {
  readonly cda: string;
  readonly xhtml: string;
  readonly attributes: readonly string[];
}

const alignment = ['align', 'char', 'charoff', 'valign'];
const column = ['span', 'width', ...alignment];
const cell = ['abbr', 'axis', 'headers', 'scope', 'rowspan', 'colspan', ...alignment];

function markup(cda: string, xhtml: string, attributes: readonly string[] = []): Markup {
  return { cda, xhtml, attributes: ['language', ...attributes] };
}

export const narrativeRoot = markup('text', 'div');

/** Where a name stands twice, the first pair converts it. Nothing else passes, which keeps scripts out. */
const pairs: readonly Markup[] = [
  markup('paragraph', 'p'),
  markup('content', 'span'),
  markup('list', 'ul'),
  markup('item', 'li'),
  markup('linkHtml', 'a', ['name', 'href', 'rel', 'rev', 'title']),
  markup('renderMultiMedia', 'img'),
  markup('table', 'table', ['summary', 'width', 'border', 'frame', 'rules', 'cellspacing', 'cellpadding']),
  ...['caption', 'br', 'sub', 'sup'].map((name) => markup(name, name)),
  ...['thead', 'tbody', 'tfoot', 'tr'].map((name) => markup(name, name, alignment)),
  ...['col', 'colgroup'].map((name) => markup(name, name, column)),
  ...['th', 'td'].map((name) => markup(name, name, cell)),
  markup('footnote', 'span'),
  markup('footnoteRef', 'a'),
  markup('list', 'ol'),
  markup('content', 'div'),
  ...['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((name) => markup('caption', name)),
];

export const markupByCda: ReadonlyMap<string, Markup> = new Map(pairs.toReversed().map((pair) => [pair.cda, pair]));
export const markupByXhtml: ReadonlyMap<string, Markup> = new Map(pairs.toReversed().map((pair) => [pair.xhtml, pair]));

/** The CSS that the HL7 engine gives each style code. */
export const styles: ReadonlyMap<string, string> = new Map([
  ['Bold', 'font-weight: bold'],
  ['Underline', 'text-decoration: underline'],
  ['Italics', 'font-style: italic'],
  ['Emphasis', 'font-weight: small-caps'],
  ['Lrule', 'border-left: 1px'],
  ['Rrule', 'border-right: 1px'],
  ['Toprule', 'border-top: 1px'],
  ['Botrule', 'border-bottom: 1px'],
  ['Arabic', 'list-style-type: decimal'],
  ['LittleRoman', 'list-style-type: lower-roman'],
  ['BigRoman', 'list-style-type: upper-roman'],
  ['LittleAlpha', 'list-style-type: lower-alpha'],
  ['BigAlpha', 'list-style-type: upper-alpha'],
  ['Disc', 'list-style-type: disc'],
  ['Circle', 'list-style-type: circle'],
  ['Square', 'list-style-type: square'],
]);

/** Whether a text has the form of a style code. A document may use codes of its own, such as `xELGA_red`. */
export function isStyleCode(text: string): boolean {
  return /^[\w.-]+$/.test(text);
}

/** Elements whose content is not text for a reader. */
export function isCode(name: string): boolean {
  return /^(script|style)$/i.test(name);
}

/** Whether a link is relative or has a harmless scheme. Browsers ignore white space and control codes in a scheme. */
export function isSafeLink(link: string): boolean {
  const scheme = /^([^:/?#]*):/.exec(link.replace(/[\s\p{Cc}]/gu, ''))?.[1];
  return scheme === undefined || /^(https?|ftps?|mailto|tel|urn|cid)$/i.test(scheme);
}
