import { xmlLanguage } from '@codemirror/lang-xml';
import { partsNamed, type Outline, type Part, type PathStep } from './outline.js';
import { childrenOf, spanOf, type SyntaxNode } from './syntax-node.js';

const textKinds = new Set(['Text', 'Cdata', 'EntityReference', 'CharacterReference']);
const textName = '#text';

export function xmlOutline(text: string): Outline {
  const { topNode } = xmlLanguage.parser.parse(text);
  const root = elementOf(topNode.getChild('Element') ?? topNode, text);
  return { root, find: (steps) => find(root, steps) };
}

/** CDA's model calls `sdtc:raceCode` sdtcRaceCode. Any other prefix is no part of a name. */
function nameOf(node: SyntaxNode | null, text: string): string {
  const written = node ? text.slice(node.from, node.to) : '';
  return written.replace(/^sdtc:(.)/, (_, first: string) => `sdtc${first.toUpperCase()}`).replace(/^.*:/, '');
}

function elementOf(node: SyntaxNode, text: string): Part {
  const tag = node.firstChild ?? node;
  const attributes = tag.getChildren('Attribute').flatMap((attribute) => attributeOf(attribute, text));
  const content = contentOf(node, text);
  const onlyText = content.length === 1 && content[0]?.name === textName ? content[0] : undefined;
  const value = attributes.find(({ name }) => name === 'value') ?? onlyText;
  return {
    name: nameOf(tag.getChild('TagName'), text),
    kind: 'object',
    mark: value?.mark ?? spanOf(tag),
    extent: spanOf(node),
    parts: [...attributes, ...content],
  };
}

function attributeOf(node: SyntaxNode, text: string): Part[] {
  const value = node.getChild('AttributeValue');
  if (!value || text.startsWith('xmlns', node.from)) return [];
  const name = nameOf(node.getChild('AttributeName'), text);
  return [{ name, kind: 'attribute', mark: spanOf(value), extent: spanOf(node), parts: [] }];
}

/** The child elements, and the runs of text between them without the white space around. */
function contentOf(element: SyntaxNode, text: string): Part[] {
  const parts: Part[] = [];
  for (const child of childrenOf(element)) {
    if (child.name === 'Element') parts.push(elementOf(child, text));
    const written = textKinds.has(child.name) ? text.slice(child.from, child.to) : '';
    if (!written.trim()) continue;
    const earlier = parts.at(-1)?.name === textName ? parts.pop() : undefined;
    const start = earlier?.mark.start ?? child.to - written.trimStart().length;
    const mark = { start, end: child.from + written.trimEnd().length };
    parts.push({ name: textName, kind: 'value', mark, extent: mark, parts: [] });
  }
  return parts;
}

function find(owner: Part | undefined, [name, ...further]: readonly PathStep[]): Part | undefined {
  if (!owner || name === undefined) return owner;
  const index = typeof further[0] === 'number' ? further[0] : undefined;
  const rest = index === undefined ? further : further.slice(1);
  const named = [owner, resourceIn(owner)].map((one) => partsNamed(one, String(name))).find(({ length }) => length);
  if (named) return find(named[index ?? 0], rest);
  // What the model names and the XML does not is an element's text, or a group of choices such as a CDA name's parts.
  if (rest.length === 0) return partsNamed(owner, textName)[index ?? 0];
  return index === undefined ? undefined : findInGroup(owner, index, rest);
}

/** A group that was read holds one part. One that a map wrote may hold several. */
function findInGroup(owner: Part, index: number, steps: readonly PathStep[]): Part | undefined {
  const member = owner.parts.filter(({ kind }) => kind !== 'attribute')[index];
  const found = member && find({ ...member, parts: [member] }, steps);
  const isCertain = index === 0 || partsNamed(owner, String(steps[0])).length === 1;
  return found ?? (isCertain ? find(owner, steps) : undefined);
}

/** A resource inside another is wrapped in an element named after its type, which paths leave out. */
function resourceIn({ parts: [only, other] }: Part): Part | undefined {
  return only && !other && /^[A-Z]/.test(only.name) ? only : undefined;
}
