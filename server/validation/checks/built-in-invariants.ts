import { narrativeFault, narrativeHasContent } from '../../formats/xml/narrative-rules.js';
import { childNamed, childrenNamed, childText, forEachChild, itemsOf, type Node } from '../../model/node.js';

/** Whether it holds. A text is a "no" with its reason. */
type BuiltIn = (node: Node) => boolean | string;

/** Core invariants that run on nearly every node, or whose published expression is slow or gives no reason. */
export const builtInInvariants: ReadonlyMap<string, BuiltIn> = new Map<string, BuiltIn>([
  ['ele-1', hasContent],
  ['ext-1', (node) => (childNamed(node, 'extension') === undefined) !== (childNamed(node, 'value') === undefined)],
  ['dom-3', containedAreReferredTo],
  ['txt-1', ({ value }) => !value || (narrativeFault(value) ?? true)],
  ['txt-2', ({ value }) => !value || narrativeHasContent(value)],
]);

function hasContent({ value, children, type }: Node): boolean {
  if (value !== undefined) return true;
  const idIndex = type.element('id')?.index;
  return children?.some((slot, index) => index !== idIndex && itemsOf(slot).length > 0) ?? false;
}

function containedAreReferredTo(resource: Node): boolean | string {
  const contained = childrenNamed(resource, 'contained');
  if (contained.length === 0) return true;
  const all = localReferences(resource);
  const stray = contained.find((one) => !all.has(`#${childText(one, 'id')}`) && !localReferences(one).has('#'));
  return !stray || `Nothing refers to the ${stray.type.name} #${childText(stray, 'id') ?? ''}.`;
}

const mapArgument = 'StructureMap.group.rule.target.parameter';

function localReferences(node: Node, found = new Set<string>()): Set<string> {
  forEachChild(node, (child, { name }) => {
    const { value = '', type } = child;
    // A map names its own concept maps in the text of an argument.
    const mayRefer = name === 'reference' || type.isA('uri') || node.type.path === mapArgument;
    if (value.startsWith('#') && mayRefer) found.add(value);
    // Narrative may show a contained Binary.
    if (name === 'div') for (const [link] of value.matchAll(/(?<=(?:src|href)=["'])#[^"']+/g)) found.add(link);
    localReferences(child, found);
  });
  return found;
}
