import {
  definitionKinds,
  isDefinitionKind,
  type Catalog,
  type DefinitionKind,
  type Entry,
} from '../catalog/catalog.js';
import { coreLayer } from '../catalog/core/core-layer.js';
import { readEntries } from '../catalog/entry.js';
import { createFetcher } from '../catalog/fetch-definitions.js';
import { listDefinitions } from '../catalog/list.js';
import { loadEntries } from '../catalog/load.js';
import { openCatalog } from '../catalog/open-catalog.js';
import { installPackages } from '../catalog/packages/install.js';
import { packageId } from '../catalog/packages/manifest.js';
import { withSnapshot } from '../catalog/snapshot/snapshot.js';
import { checkMap, checkText } from '../engine/check/check-map.js';
import { createQuery, type Query } from '../fhirpath/query.js';
import { decode } from '../formats/decode.js';
import { parseJson, stringifyJson } from '../formats/json-text.js';
import { readCoreUrl } from '../model/core-url.js';
import { failure, type Issue } from '../model/issue.js';
import type { JsonObject, JsonValue, Resource } from '../model/json.js';
import type { ServedRelease } from '../model/release.js';
import { isCanonical, mapByUrl, mapInContent, type FoundMap } from '../pipeline/find-map.js';
import { catalogOptionsOf, definitionSettings, fetchHostsOf } from '../settings/definition-settings.js';
import { objectSource, resolveSettings } from '../settings/resolve.js';
import type { InputsOf } from '../settings/setting.js';
import { modelOf, type Model } from '../validation/model.js';
import { conformsTo, validateContent } from '../validation/validate.js';
import { contentOf, type Input, type TransformOptions } from './arguments.js';
import { compiledMap, type CompiledMap, type TransformOutput } from './compiled-map.js';

/** The settings that all commands share, under their keys in the config file. */
export type EngineOptions = InputsOf<typeof definitionSettings> & {
  /** Gets what loading has to say: a file that was skipped, a missing dependency. */
  onIssue?(issue: Issue): void;
};

export interface Definition {
  readonly kind: DefinitionKind;
  readonly url: string;
  readonly version?: string;
}

interface ListOptions {
  /** Adds FHIR's own definitions. */
  readonly core?: boolean;
  /** Only the StructureDefinitions with this `kind`. */
  readonly structureKind?: 'primitive-type' | 'complex-type' | 'resource' | 'logical';
}

/** Definitions, and all that can be done with them. */
export interface Engine {
  readonly fhirVersion: ServedRelease;
  /** Adds FML text, a definition or a Bundle of them. Each takes the place of one with its URL and version. */
  add(definition: Input): Definition[];
  /** Adds the definitions in files and folders. */
  load(...paths: string[]): Definition[];
  /** Adds a package and its dependencies, by `name#version`, or from a `.tgz` file or a folder. */
  addPackage(source: string): Promise<void>;
  /** The packages in use, as `name#version`. */
  listPackages(): string[];
  /** Stops using `name#version`. Its dependencies stay, and so does the cache. Tells whether it was in use. */
  removePackage(id: string): boolean;
  /** Adds a definition that is not at hand, and what it needs, from the hosts of the option `fetchHost`. */
  fetch(kind: DefinitionKind, canonical: string): Promise<Definition[]>;
  /** What was added or came in a package. */
  list(kind: DefinitionKind, options?: ListOptions): Definition[];
  /** A copy of the definition with this `url` or `url|version`, which may name a core structure of another release. */
  get(kind: DefinitionKind, canonical: string): Resource | undefined;
  /** Removes what was added or loaded: one `url|version`, or every version of a URL. Tells whether there was any. */
  remove(kind: DefinitionKind, canonical: string): boolean;
  /** A copy of a StructureDefinition with its snapshot, which is generated if it has none. */
  snapshot(canonical: string): Resource;
  /** A map from its canonical URL, FML text or StructureMap. The last two are not added to the engine. */
  compile<Source extends Input = Input, Output = JsonObject>(map: Input): CompiledMap<Source, Output>;
  /** Compiles and runs in one step. To run a text many times, compile it once. */
  transform<Output = JsonObject>(map: Input, source: Input, options?: TransformOptions): TransformOutput<Output>;
  /** Every mistake that can be found in a map without running it. */
  check(map: Input): Issue[];
  validate(instance: Input, options?: { readonly profile?: string }): Issue[];
  /** Reads, validates and writes the instances of a profile, type or logical model. */
  model<Instance = JsonObject>(canonical: string): Model<Instance>;
  fhirpath<Value = JsonValue>(expression: string): Query<Value>;
}

const describe = ({ kind, url, version }: Entry): Definition => ({
  kind,
  url,
  ...(version !== undefined && { version }),
});
const copyOf = (resource: Resource): Resource => parseJson(stringifyJson(resource)) as Resource;

function checkedKind(kind: DefinitionKind): DefinitionKind {
  if (isDefinitionKind(kind)) return kind;
  throw failure('usage', `"${String(kind)}" is no kind of definition. Use one of ${definitionKinds.join(', ')}.`);
}

function findEntry(catalog: Catalog, kind: DefinitionKind, canonical: string): Entry | undefined {
  const entry = catalog.find(checkedKind(kind), canonical);
  const core = entry ? undefined : readCoreUrl(canonical);
  return core?.release && core.release !== '3.0' ? coreLayer(core.release).versions(kind, core.url)[0] : entry;
}

function mapFinder(catalog: Catalog, map: Input): () => FoundMap {
  if (typeof map === 'string' && isCanonical(map)) return () => mapByUrl(catalog, map);
  const found = mapInContent(catalog, contentOf(map));
  return () => found;
}

function check(base: Catalog, input: Input): Issue[] {
  const isUrl = typeof input === 'string' && isCanonical(input);
  const document = isUrl ? undefined : decode(contentOf(input));
  if (document && document.syntax !== 'json' && document.syntax !== 'xml') return checkText(document.text, base);
  const { catalog, map } = mapFinder(base, input)();
  return checkMap(map.parsedMap(), catalog);
}

/** An engine shares nothing that changes with another. It reads no environment variable and no config file. */
export async function createEngine({ onIssue = () => undefined, ...options }: EngineOptions = {}): Promise<Engine> {
  const settings = resolveSettings(definitionSettings, [objectSource(options, 'the options')]);
  const catalogOptions = { ...catalogOptionsOf(settings), onIssue };
  const { catalog, loaded, packages } = await openCatalog(catalogOptions);
  const { release } = catalog;
  const fetcher = createFetcher(fetchHostsOf(settings));
  const addAll = (entries: readonly Entry[]): Definition[] => {
    for (const entry of entries) loaded.add(entry);
    return entries.map(describe);
  };
  return {
    fhirVersion: release,
    add: (definition) => addAll(readEntries(contentOf(definition), release, onIssue)),
    load: (...paths) => addAll(loadEntries(paths, release, onIssue)),
    async addPackage(source) {
      for (const installed of await installPackages([source], catalogOptions)) packages.add(installed);
    },
    listPackages: () => packages.list().map(packageId),
    removePackage: (id) => packages.remove(id),
    async fetch(kind, canonical) {
      const added = addAll(await fetcher.fetchMissing(catalog, { kind: checkedKind(kind), canonical }, onIssue));
      if (catalog.find(kind, canonical)) return added;
      throw failure(
        'not-found',
        `The ${kind} ${canonical} is not at hand, and its host is not in the option fetchHost.`,
      );
    },
    list: (kind, { core = false, structureKind } = {}) =>
      listDefinitions(catalog, checkedKind(kind), core ? undefined : ['loaded', 'package'])
        .filter((entry) => !structureKind || entry.resource().kind === structureKind)
        .map(describe),
    get(kind, canonical) {
      const entry = findEntry(catalog, kind, canonical);
      return entry && copyOf(entry.resource());
    },
    remove: (kind, canonical) => loaded.remove(checkedKind(kind), canonical),
    snapshot(canonical) {
      const entry = findEntry(catalog, 'StructureDefinition', canonical);
      if (!entry) throw failure('not-found', `The StructureDefinition ${canonical} is not known.`);
      return copyOf(withSnapshot(entry.resource(), catalog));
    },
    compile: (map) => compiledMap(mapFinder(catalog, map)),
    transform: <Output>(map: Input, source: Input, transformOptions?: TransformOptions) =>
      compiledMap<Input, Output>(mapFinder(catalog, map)).transform(source, transformOptions),
    check: (map) => check(catalog, map),
    validate: (instance, { profile } = {}) =>
      validateContent(contentOf(instance), catalog, { profiles: profile === undefined ? [] : [profile] }),
    model: (canonical) => modelOf(canonical, catalog),
    fhirpath: (expression) => createQuery(expression, { catalog, conformsTo }),
  };
}
