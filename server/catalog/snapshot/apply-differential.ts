import { failure } from '../../model/issue.js';
import { objectsOf, textOf, textsOf, type JsonObject } from '../../model/json.js';
import { didYouMean } from '../../model/suggestion.js';
import { copyBranch, newBranch, placeElements, sizeOf, type Branch, type Step } from './element-tree.js';
import { mergeElement } from './merge-element.js';
import { settleChoices, sliceOf, typeNamedBy } from './slicing.js';

export interface Derivation {
  /** For messages. */
  readonly url: string;
  /** The first step of every path. */
  readonly rootName: string;
  readonly root: Branch;
  /** A specialization, such as a logical model, may add elements. A profile only constrains those that there are. */
  readonly addsElements: boolean;
  /** Before R5, to call a choice `valueQuantity`, with no slice name, also rules out its other types. */
  readonly renamingNarrows: boolean;
  /** A fresh tree of the snapshot of a type or a profile, if that is at hand. */
  treeOf(codeOrCanonical: string): Branch | undefined;
}

// Each slice copies the slices below it, so a short differential could call for an enormous snapshot.
const maxElements = 50_000;
const maxDepth = 64;

/** Changes the tree of a base's snapshot into that of the derived definition. */
export function applyDifferential(derivation: Derivation, differential: readonly JsonObject[]): void {
  const { url, root, addsElements } = derivation;
  for (const { steps, definition } of placeElements(differential)) {
    if (steps.length > maxDepth) throw failure('limit', `The elements of ${url} nest more than ${maxDepth} deep.`);
    let branch = root;
    for (const step of steps) {
      const next = descend(branch, step, derivation);
      if (!next) throw unknownElement(definition, step, branch, url);
      if (next.slice !== undefined && !next.inherited && sizeOf(root) > maxElements) {
        throw failure('limit', `The snapshot of ${url} would have more than ${maxElements} elements.`);
      }
      next.inherited ??= next.definition;
      branch = next;
    }
    const { sliceName } = branch.definition;
    const merged = { ...mergeElement(withProfileRoot(branch, definition, derivation), definition), sliceName };
    branch.definition = addsElements && !('base' in merged) ? asNewElement(merged, steps, derivation) : merged;
  }
  settleChoices(root);
}

function descend(parent: Branch, { name, slice }: Step, derivation: Derivation): Branch | undefined {
  const isNamed = (child: Branch): boolean => child.name === name || child.name === `${name}[x]`;
  const find = (): Branch | undefined =>
    parent.children.find(isNamed) ?? parent.children.find((child) => typeNamedBy(child, name));
  // An element whose type was narrowed may have the children of the wider type only.
  const lacksChildren = parent.children.length === 0 || (!derivation.addsElements && !find());
  if (lacksChildren && parent !== derivation.root) expand(parent, derivation);
  const child = find();
  if (!child) {
    if (!derivation.addsElements) return undefined;
    const added = newBranch({ name }, {});
    parent.children.push(added);
    return added;
  }
  child.inherited ??= child.definition;
  if (isNamed(child)) return slice === undefined ? child : sliceOf(child, slice);
  const type = typeNamedBy(child, name);
  if (slice === undefined && child.slices.length === 0) {
    if (parent.slice !== undefined || objectsOf(child.definition.type).length === 1) {
      child.definition = { ...child.definition, type: type && [type] };
      return child;
    }
    child.renamed = derivation.renamingNarrows;
  }
  return sliceOf(child, slice ?? name, type);
}

function unknownElement(change: JsonObject, { name }: Step, parent: Branch, url: string): Error {
  const path = textOf(change.id ?? change.path);
  const names = parent.children.map((child) => child.name);
  const message = `The profile ${url} constrains ${path}, but its base has no element "${name}" there.`;
  return failure('failed', message + didYouMean(name, names), { path });
}

/** Gives an element the children of its type, of its type's profile, or of the element that it refers to. */
function expand(branch: Branch, derivation: Derivation): void {
  const reference = textOf(branch.definition.contentReference);
  if (reference !== undefined) {
    const target = referenced(reference, derivation);
    branch.children = target?.children.map(copyBranch) ?? [];
    if (target) branch.definition = { ...branch.definition, contentReference: undefined, type: target.definition.type };
    return;
  }
  const types = objectsOf(branch.definition.type);
  const codes = [...new Set(types.flatMap(({ code }) => textOf(code) ?? []))];
  const profile = soleProfile(branch.definition);
  const code = codes.length > 1 ? 'Element' : codes[0];
  const tree = (profile && derivation.treeOf(profile)) || (code && derivation.treeOf(code));
  if (tree) {
    const known = new Map(branch.children.map((child) => [child.name, child]));
    const own = tree.children.map((child) => known.get(child.name) ?? child);
    branch.children = [...new Set([...own, ...branch.children])];
  } else if (code && !derivation.addsElements) {
    throw failure('failed', `The profile ${derivation.url} needs the type ${code}, which is not loaded.`);
  }
}

function referenced(reference: string, derivation: Derivation): Branch | undefined {
  const [url, id = ''] = reference.split('#');
  const [type = '', ...steps] = id.split('.');
  let branch =
    (id.includes(':') || derivation.addsElements ? undefined : derivation.treeOf(url || type)) ?? derivation.root;
  for (const step of steps) {
    const [name, slice] = step.split(':');
    const child: Branch | undefined = branch.children.find((one) => one.name === name);
    const next = slice === undefined ? child : child?.slices.find((one) => one.slice === slice);
    if (!next) return undefined;
    branch = next;
  }
  return branch;
}

function soleProfile({ type }: JsonObject): string | undefined {
  const [first, ...others] = objectsOf(type);
  const profiles = textsOf(first?.profile);
  return others.length === 0 && profiles.length === 1 ? profiles[0] : undefined;
}

/** An element that is given an extension takes its description from that. */
function withProfileRoot(branch: Branch, change: JsonObject, derivation: Derivation): JsonObject {
  const profile = objectsOf(change.type)[0]?.code === 'Extension' ? soleProfile(change) : undefined;
  if (!profile || profile === soleProfile(branch.definition)) return branch.definition;
  const root = derivation.treeOf(profile)?.definition;
  if (!root) return branch.definition;
  const { short, definition, comment, isModifier, isModifierReason } = root;
  const max = branch.definition.max === '*' ? root.max : undefined;
  return mergeElement(branch.definition, { short, definition, comment, isModifier, isModifierReason, max });
}

function asNewElement(element: JsonObject, steps: readonly Step[], { rootName }: Derivation): JsonObject {
  const { min = 0, max = steps.length ? '1' : '*' } = element;
  return { ...element, min, max, base: { path: [rootName, ...steps.map(({ name }) => name)].join('.'), min, max } };
}
