import { objectOf, objectsOf, textOf, type JsonObject } from '../../model/json.js';
import { copyBranch, newBranch, type Branch } from './element-tree.js';

const extensionSlicing = { discriminator: [{ type: 'value', path: 'url' }], ordered: false, rules: 'open' };
const typeSlicing = { discriminator: [{ type: 'type', path: '$this' }], ordered: false, rules: 'open' };

/** The type that a name such as `valueQuantity` picks of a choice. */
export function typeNamedBy({ name, definition }: Branch, typedName: string): JsonObject | undefined {
  if (!name.endsWith('[x]')) return undefined;
  const suffixOf = (code = ''): string => code.charAt(0).toUpperCase() + code.slice(1);
  return objectsOf(definition.type).find(({ code }) => name.slice(0, -3) + suffixOf(textOf(code)) === typedName);
}

/** The slice of an element with this name, added if it is new. `type` narrows a new slice of a choice. */
export function sliceOf(sliced: Branch, slice: string, type = typeNamedBy(sliced, slice)): Branch {
  if (sliced.definition.sliceName === slice) return sliced;
  const known = sliced.slices.find((one) => one.slice === slice);
  if (known) return known;
  const isExtension = sliced.name === 'extension' || sliced.name === 'modifierExtension';
  const slicing = sliced.definition.slicing ?? (isExtension ? extensionSlicing : type && typeSlicing);
  if (!slicing && sliced.definition.sliceName === undefined) {
    // With no slicing, a slice name only names the element.
    sliced.definition = { ...sliced.definition, sliceName: slice };
    return sliced;
  }
  sliced.definition = { ...sliced.definition, slicing };
  const parentName = slice.includes('/') ? slice.slice(0, slice.lastIndexOf('/')) : undefined;
  const parent = sliced.slices.find((one) => one.slice === parentName);
  // What a profile says of the sliced element itself, such as its cardinality, is about the list and not the slice.
  const model = parent?.definition ?? sliced.inherited;
  const definition = { ...model, sliceName: slice, slicing: undefined, min: 0, ...(type && { type: [type] }) };
  const children = (parent ?? sliced).children.map(copyBranch);
  const branch = newBranch({ name: sliced.name, slice }, definition, children);
  const isOfFamily = (one: Branch): boolean => !parent || `${one.slice}/`.startsWith(`${parentName}/`);
  sliced.slices.splice(sliced.slices.findLastIndex(isOfFamily) + 1, 0, branch);
  return branch;
}

/** Narrows each choice that the differential reached to the types that its slices leave. */
export function settleChoices(branch: Branch): void {
  if (branch.inherited && branch.slices.length && branch.name.endsWith('[x]')) {
    const required = branch.slices.find(({ definition }) => Number(definition.min) > 0);
    if (branch.renamed) branch.definition = closedOver(branch.definition, branch.slices);
    else if (required) branch.definition = { ...closedOver(branch.definition, [required]), min: 1 };
    else if (objectOf(branch.definition.slicing)?.rules === 'closed')
      branch.definition = closedOver(branch.definition, branch.slices);
  }
  for (const next of [...branch.children, ...branch.slices]) settleChoices(next);
}

function closedOver(choice: JsonObject, slices: readonly Branch[]): JsonObject {
  const codes = slices.flatMap(({ definition }) => objectsOf(definition.type)).map(({ code }) => code);
  const type = objectsOf(choice.type).filter(({ code }) => codes.includes(code));
  return { ...choice, type, slicing: { ...objectOf(choice.slicing), rules: 'closed' } };
}
