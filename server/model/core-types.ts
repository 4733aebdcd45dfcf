import { readFileSync } from 'node:fs';
import { installedPath } from './installation.js';
import type { Release } from './release.js';
import type { Type } from './type.js';
import { buildType } from './type-builder.js';
import { coreUrl, type TypeOutline } from './type-outline.js';

/** The types of one FHIR release. They never change, so every instance in a process may share them. */
export interface CoreTypes {
  readonly release: Release;
  readonly names: readonly string[];
  /** The type with this name or core URL. */
  find(name: string): Type | undefined;
  /** A type that every release has. */
  get(name: string): Type;
}

/** The index has a line for each type: its name, a tab, and its outline as JSON, which is parsed on first use. */
export function typeIndexPath(release: Release): string {
  return installedPath('dist', 'definitions', 'types', `${release}.tsv`);
}

const loaded = new Map<Release, CoreTypes>();

export function coreTypes(release: Release): CoreTypes {
  let types = loaded.get(release);
  if (!types) loaded.set(release, (types = loadCoreTypes(release)));
  return types;
}

function loadCoreTypes(release: Release): CoreTypes {
  const lines = readFileSync(typeIndexPath(release), 'utf8').split('\n');
  const outlines = new Map(lines.map((line) => line.split('\t') as [string, string]));
  const built = new Map<string, Type>();
  const find = (code: string): Type | undefined => {
    let type = built.get(code);
    if (type) return type;
    if (code.startsWith(coreUrl)) return find(code.slice(coreUrl.length));
    const outline = outlines.get(code);
    if (outline) built.set(code, (type = buildType(JSON.parse(outline) as TypeOutline, release, find)));
    return type;
  };
  return {
    release,
    names: [...outlines.keys()],
    find,
    get(name) {
      const type = find(name);
      if (!type) throw new Error(`FHIR ${release} has no type ${name}.`);
      return type;
    },
  };
}
