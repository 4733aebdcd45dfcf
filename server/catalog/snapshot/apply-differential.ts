import { failure } from '../../model/issue.js';
import { objectsOf, textOf, textsOf, type JsonObject } from '../../model/json.js';
import { didYouMean } from '../../model/suggestion.js';
import { copyBranch, newBranch, placeElements, type Branch, type Step } from './element-tree.js';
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

/** Changes the tree of a base's snapshot into that of the derived definition. */
export function applyDifferential(derivation: Derivation, differential: readonly JsonObject[]): void {
  for (const { steps, definition } of placeElements(differential)) {
    let branch = derivation.root;
    for (const step of steps) branch = descend(branch, step, definition, derivation);
    const { sliceName } = branch.definition;
    branch.definition = { ...mergeElement(withProfileRoot(branch, definition, derivation), definition), sliceName };
    if (derivation.addsElements && !branch.definition.base)
      branch.definition = asNewElement(branch.definition, steps, derivation);
  }
  settleChoices(derivation.root);
}

function descend(parent: Branch, { name, slice }: Step, change: JsonObject, derivation: Derivation): Branch {
  if (parent.children.length === 0 && parent !== derivation.root) expand(parent, derivation);
  const child = parent.children.find((one) => one.name === name || one.name === `${name}[x]`);
  const choice = child ? undefined : parent.children.find((one) => typeNamedBy(one, name));
  const found = child ?? choice;
  if (found) found.inherited ??= found.definition;
  if (child) return slice === undefined ? child : sliceOf(child, slice);
  if (choice) {
    const type = typeNamedBy(choice, name);
    if (slice !== undefined) return sliceOf(choice, slice, type);
    if (choice.slices.length === 0 && (parent.slice !== undefined || objectsOf(choice.definition.type).length === 1)) {
      choice.definition = { ...choice.definition, type: type && [type] };
      return choice;
    }
    choice.renamed ||= derivation.renamingNarrows && choice.slices.length === 0;
    return sliceOf(choice, name, type);
  }
  if (!derivation.addsElements) {
    const hint = didYouMean(
      name,
      parent.children.map((one) => one.name),
    );
    const path = textOf(change.id ?? change.path);
    throw failure(
      'failed',
      `The profile ${derivation.url} constrains ${path}, but its base has no element "${name}" there.${hint}`,
      { path },
    );
  }
  const added = newBranch({ name }, {});
  parent.children.push(added);
  return added;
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
  if (tree) branch.children = tree.children;
  else if (code && !derivation.addsElements)
    throw failure('failed', `The profile ${derivation.url} needs the type ${code}, which is not loaded.`);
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
