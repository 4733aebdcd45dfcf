import type { Catalog, Entry } from '../catalog/catalog.js';
import { Linker } from '../engine/linker.js';
import { Program } from '../engine/program.js';
import { conformsTo } from '../validation/validate.js';
import type { TransformOptions } from './request.js';

interface CompiledMap {
  readonly entry: Entry;
  readonly linker: Linker;
  readonly programs: Map<string, Program>;
}

const mostMaps = 1000;

/** By URL and then version, so that an edited map takes the place of the one before it. */
const caches = new WeakMap<Catalog, Map<string, CompiledMap>>();

function compiledMap(catalog: Catalog, entry: Entry): CompiledMap {
  let cache = caches.get(catalog);
  if (!cache) caches.set(catalog, (cache = new Map()));
  const key = entry.version === undefined ? entry.url : `${entry.url}|${entry.version}`;
  let compiled = cache.get(key);
  if (compiled?.entry !== entry || !compiled.linker.isCurrent()) {
    cache.delete(key);
    const [oldest] = cache.keys();
    if (cache.size >= mostMaps && oldest !== undefined) cache.delete(oldest);
    cache.set(key, (compiled = { entry, linker: new Linker(catalog), programs: new Map() }));
  }
  return compiled;
}

/** A map compiled for a catalog. It is compiled again only after a change in something that it uses. */
export function programFor(
  catalog: Catalog,
  entry: Entry,
  { group, dialect }: TransformOptions,
  traced = false,
): Program {
  const { linker, programs } = compiledMap(catalog, entry);
  const key = group === undefined && dialect === undefined && !traced ? '' : JSON.stringify([group, dialect, traced]);
  let program = programs.get(key);
  if (!program) {
    program = new Program(linker, entry.parsedMap(), {
      group,
      dialect,
      traced,
      conformsTo: (node, url, warn) => conformsTo(node, url, catalog, warn),
    });
    programs.set(key, program);
  }
  return program;
}
