import { coreTypes } from '../../model/core-types.js';
import { readCoreUrl } from '../../model/core-url.js';
import { failure } from '../../model/issue.js';
import { objectOf, objectsOf, textOf, type JsonObject, type Resource } from '../../model/json.js';
import { findRelease } from '../../model/release.js';
import { coreUrl, lastSegment } from '../../model/type-outline.js';
import type { Types } from '../../model/types.js';
import type { Catalog } from '../catalog.js';
import { coreLayer } from '../core/core-layer.js';
import { splitCanonical } from '../version.js';
import { applyDifferential } from './apply-differential.js';
import { flatten, newBranch, treeOf, type Branch } from './element-tree.js';

/** By the catalog's types, which are new after any change of a StructureDefinition. */
const generated = new WeakMap<Types, WeakMap<Resource, Resource>>();

/** The definition as it is if it has a snapshot, and else with one that is generated once. */
export function withSnapshot(definition: Resource, catalog: Catalog): Resource {
  return complete(definition, catalog, []);
}

/** A copy of the definition with a snapshot made from its differential, whatever snapshot it had. */
export function generateSnapshot(definition: Resource, catalog: Catalog): Resource {
  return generate(definition, catalog, []);
}

/** `waiting` are the definitions whose snapshots need this one's. */
function complete(definition: Resource, catalog: Catalog, waiting: readonly Resource[]): Resource {
  if (elementsOf(definition, 'snapshot').length) return definition;
  let known = generated.get(catalog.types);
  if (!known) generated.set(catalog.types, (known = new WeakMap()));
  let result = known.get(definition);
  if (!result) known.set(definition, (result = generate(definition, catalog, waiting)));
  return result;
}

function generate(definition: Resource, catalog: Catalog, waiting: readonly Resource[]): Resource {
  const chain = [...waiting, definition];
  const url = textOf(definition.url) ?? textOf(definition.name) ?? '(without a URL)';
  const differential = elementsOf(definition, 'differential');
  const treeFor = (found: Resource): Branch => treeOf(elementsOf(complete(found, catalog, chain), 'snapshot'));
  const base = baseOf(definition, url, catalog);
  if (base && chain.includes(base)) throw failure('failed', `The definition ${url} is its own base.`);
  const root = base ? treeFor(base) : newBranch({ name: '' }, {});
  const addsElements = isSpecialization(definition);
  const baseName = textOf(root.definition.path);
  const ownName = textOf(differential[0]?.path ?? differential[0]?.id)?.split('.')[0];
  const rootName = (addsElements ? ownName : baseName) ?? lastSegment(textOf(definition.type) ?? url);
  if (addsElements) {
    const { min = 0, max = '*', constraint } = root.definition;
    root.definition = { min, max, base: { path: rootName, min, max }, constraint };
  } else if (ownName !== undefined && ownName !== baseName && definition.kind !== 'logical') {
    throw failure('failed', `The profile ${url} constrains ${ownName}, but its base defines ${baseName}.`);
  }
  const findTree = (name: string): Branch | undefined => {
    const found = findDefinition(name, catalog);
    // An extension may hold itself.
    return found && (elementsOf(found, 'snapshot').length || !chain.includes(found)) ? treeFor(found) : undefined;
  };
  const renamingNarrows = (findRelease(textOf(definition.fhirVersion) ?? '') ?? catalog.release) !== '5.0';
  applyDifferential({ url, rootName, root, addsElements, renamingNarrows, treeOf: findTree }, differential);
  return { ...definition, snapshot: { element: flatten(root, rootName) } };
}

function isSpecialization({ derivation, kind, baseDefinition }: Resource): boolean {
  return derivation === undefined
    ? kind === 'logical' || baseDefinition === undefined
    : derivation === 'specialization';
}

function baseOf(definition: Resource, url: string, catalog: Catalog): Resource | undefined {
  const canonical = textOf(definition.baseDefinition);
  const base = canonical === undefined ? undefined : findDefinition(canonical, catalog);
  // Only R5 defines Base, which has no elements.
  if (base || (isSpecialization(definition) && (canonical ?? `${coreUrl}Base`).split('|')[0] === `${coreUrl}Base`))
    return base;
  const lack = canonical
    ? `its base ${canonical} is not loaded. Add it with --load or --package`
    : 'it names no baseDefinition';
  throw failure('failed', `Cannot make the snapshot of ${url}: ${lack}.`, { code: 'not-found' });
}

/** By type code or canonical URL. No definition hides a core type, and another version is better than none. */
function findDefinition(name: string, catalog: Catalog): Resource | undefined {
  const { url } = splitCanonical(name);
  const core = readCoreUrl(name);
  const release = core?.release && core.release !== '3.0' ? core.release : catalog.release;
  const coreType = coreTypes(release).find(core?.url ?? url);
  if (coreType) return coreLayer(release).versions('StructureDefinition', coreType.url)[0]?.resource();
  const find = (canonical = ''): Resource | undefined => catalog.find('StructureDefinition', canonical)?.resource();
  return find(name) ?? find(url) ?? find(catalog.types.find(url)?.url);
}

function elementsOf(definition: Resource, view: 'snapshot' | 'differential'): JsonObject[] {
  return objectsOf(objectOf(definition[view])?.element);
}
