import { jsonLanguage } from '@codemirror/lang-json';
import { partsNamed, type Outline, type Part, type PathStep } from './outline.js';
import { childrenOf, spanOf, type SyntaxNode } from './syntax-node.js';

const valueKinds = new Set(['Object', 'Array', 'String', 'Number', 'True', 'False', 'Null']);
/** The items of a list go by these names. */
const itemName = '';
const nullName = '#null';

export function jsonOutline(text: string): Outline {
  const { topNode } = jsonLanguage.parser.parse(text);
  const root = partOf(topNode.firstChild ?? topNode, itemName, text);
  return { root, find: (steps) => find(root, steps) };
}

function partOf(node: SyntaxNode, name: string, text: string, start = node.from): Part {
  const extent = { start, end: node.to };
  const opening = { start, end: node.from + 1 };
  if (node.name === 'Object') {
    const parts = node.getChildren('Property').flatMap((property) => propertyOf(property, text));
    return { name, kind: 'object', mark: opening, extent, parts };
  }
  if (node.name === 'Array') {
    const items = childrenOf(node).filter((child) => valueKinds.has(child.name));
    const parts = items.map((item) => partOf(item, item.name === 'Null' ? nullName : itemName, text));
    return { name, kind: 'list', mark: opening, extent, parts };
  }
  return { name, kind: 'value', mark: spanOf(node), extent, parts: [] };
}

function propertyOf({ firstChild: key, lastChild: value }: SyntaxNode, text: string): Part[] {
  if (key?.name !== 'PropertyName' || !value || !valueKinds.has(value.name)) return [];
  return [partOf(value, JSON.parse(text.slice(key.from, key.to)) as string, text, key.from)];
}

/** FHIR puts the id and the extensions of a primitive `x` in `_x`, its twin. */
function find(root: Part, steps: readonly PathStep[]): Part | undefined {
  let part: Part | undefined = root;
  let twin: Part | undefined;
  for (const step of steps) {
    if (typeof step === 'number') {
      // A null is no item, unless it keeps a list in step with its twin.
      const countsNulls: boolean = twin !== undefined;
      [part, twin] = [itemOf(part, step, countsNulls), itemOf(twin, step, countsNulls)];
    } else {
      const owner = itemOf(part && part.kind !== 'value' ? part : twin, 0, false);
      [part, twin] = [partsNamed(owner, step)[0], partsNamed(owner, `_${step}`)[0]];
    }
  }
  return part ?? twin;
}

/** A lone value may stand for a list of one, and the other way round. */
function itemOf(list: Part | undefined, index: number, countsNulls: boolean): Part | undefined {
  if (list?.kind !== 'list') return index === 0 ? list : undefined;
  return (countsNulls ? list.parts : partsNamed(list, itemName))[index];
}
