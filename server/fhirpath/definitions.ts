import { definitionKinds, type Catalog, type Entry } from '../catalog/catalog.js';
import { treeFromJson } from '../formats/read.js';
import { treeOfResource } from '../formats/resource.js';
import { SmelterError } from '../model/issue.js';
import type { Node } from '../model/node.js';
import type { Session } from './scope.js';

interface DefinitionTree {
  readonly root: Node;
  /** What of the definition the tree lacks. */
  readonly skipped: readonly string[];
}

const trees = new WeakMap<Entry, DefinitionTree>();

/** The definition with a canonical URL, as `resolve()` gives it. */
export function findDefinition(canonical: string, catalog: Catalog, session: Session): Node | undefined {
  if (!canonical.includes(':')) return undefined;
  for (const kind of definitionKinds) {
    const entry = catalog.find(kind, canonical);
    if (!entry) continue;
    let tree = trees.get(entry);
    if (!tree) trees.set(entry, (tree = readDefinition(entry, catalog)));
    for (const message of tree.skipped) session.warn(`In ${canonical}: ${message}`);
    return tree.root;
  }
  return undefined;
}

function readDefinition(entry: Entry, { release, types }: Catalog): DefinitionTree {
  const resource = entry.resource();
  try {
    return { root: treeOfResource(resource, release), skipped: [] };
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
  }
  // Packages hold definitions that fit no release.
  const skipped = new Set<string>();
  const root = treeFromJson(resource, {
    types,
    onIssue({ severity, message }) {
      if (severity !== 'information') skipped.add(message);
    },
  });
  return { root, skipped: [...skipped] };
}
