import { textOf, type JsonObject } from '../../model/json.js';

/** One step of an element id: `name`, or `name:slice`. */
export interface Step {
  readonly name: string;
  readonly slice?: string;
}

/** An element of a snapshot. Its id and path follow from its place, so a branch can be copied anywhere. */
export interface Branch extends Step {
  /** Replaced, never changed, since it may belong to another definition. */
  definition: JsonObject;
  children: Branch[];
  readonly slices: Branch[];
  /** The definition as it was before the differential reached it. */
  inherited?: JsonObject;
  /** A choice that keeps only the types by whose names the differential calls it. */
  renamed?: boolean;
}

export interface PlacedElement {
  /** From the root, without it. */
  readonly steps: readonly Step[];
  readonly definition: JsonObject;
}

/** Places elements by their ids, or where an id is missing or does not fit its path, by their order. */
export function placeElements(elements: readonly JsonObject[]): PlacedElement[] {
  let previous: readonly Step[] = [];
  return elements.map((definition) => {
    const ofId = stepsOfId(textOf(definition.id) ?? '');
    const names = textOf(definition.path)?.split('.').slice(1) ?? ofId.map(({ name }) => name);
    const idFits =
      definition.id !== undefined && ofId.length === names.length && ofId.every((step, at) => fits(step, names[at]));
    const steps = idFits ? ofId : stepsByOrder(names, previous);
    const last = steps.pop();
    if (last) steps.push({ name: last.name, slice: last.slice ?? textOf(definition.sliceName) });
    previous = steps;
    return { steps, definition };
  });
}

function stepsOfId(id: string): Step[] {
  return id
    .split('.')
    .slice(1)
    .map((step) => {
      const [name = '', slice] = step.split(':');
      return { name, slice };
    });
}

function fits({ name }: Step, pathName = ''): boolean {
  return name === pathName || (name.endsWith('[x]') && pathName.startsWith(name.slice(0, -3)));
}

/** An element lies in the slices that the one before it opened. */
function stepsByOrder(names: readonly string[], previous: readonly Step[]): Step[] {
  const parted = names.findIndex((name, at) => at === names.length - 1 || previous[at]?.name !== name);
  return names.map((name, at) => ({ name, slice: at < parted ? previous[at]?.slice : undefined }));
}

export function treeOf(snapshot: readonly JsonObject[]): Branch {
  const root = newBranch({ name: '' }, {});
  for (const { steps, definition } of placeElements(snapshot)) {
    let branch = root;
    for (const { name, slice } of steps) {
      branch = findOrAdd(branch.children, { name });
      // Old snapshots give a lone slice in place of the element itself.
      if (slice !== undefined && branch.definition.path !== undefined && branch.definition.sliceName !== slice) {
        branch = findOrAdd(branch.slices, { name, slice });
      }
    }
    branch.definition = definition;
  }
  return root;
}

function findOrAdd(branches: Branch[], step: Step): Branch {
  const found = branches.find(({ name, slice }) => name === step.name && slice === step.slice);
  if (found) return found;
  const branch = newBranch(step, {});
  branches.push(branch);
  return branch;
}

export function newBranch({ name, slice }: Step, definition: JsonObject, children: Branch[] = []): Branch {
  return { name, slice, definition, children, slices: [] };
}

export function copyBranch({ name, slice, definition, children, slices }: Branch): Branch {
  return { name, slice, definition, children: children.map(copyBranch), slices: slices.map(copyBranch) };
}

export function sizeOf({ children, slices }: Branch): number {
  let size = 1;
  for (const child of children) size += sizeOf(child);
  for (const slice of slices) size += sizeOf(slice);
  return size;
}

/** The elements in the order of a snapshot: each one, its children, and then its slices. */
export function flatten(branch: Branch, id: string, path = id): JsonObject[] {
  const slice = branch.slice ?? textOf(branch.definition.sliceName);
  const ownId = slice === undefined || !path.includes('.') ? id : `${id}:${slice}`;
  const members = Object.entries({ id, path, ...branch.definition }).filter(([, value]) => value !== undefined);
  return [
    { ...Object.fromEntries(members), id: ownId, path },
    ...branch.children.flatMap((child) => flatten(child, `${ownId}.${child.name}`, `${path}.${child.name}`)),
    ...branch.slices.flatMap((one) => flatten(one, id, path)),
  ];
}
