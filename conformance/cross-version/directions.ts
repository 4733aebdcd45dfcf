import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Catalog, Entry } from '../../server/catalog/catalog.js';
import { openCatalog } from '../../server/catalog/open-catalog.js';
import { installedPath } from '../../server/model/installation.js';

export interface Direction {
  /** The folder of its maps in the corpus. */
  readonly name: string;
  readonly back: string;
  /** The npm package whose resources are converted. R4B has no package of examples. */
  readonly examples: string;
}

export const directions: readonly Direction[] = [
  { name: 'R4toR5', back: 'R5toR4', examples: 'hl7.fhir.r4.examples' },
  { name: 'R5toR4', back: 'R4toR5', examples: 'hl7.fhir.r5.examples' },
  { name: 'R3toR4', back: 'R4toR3', examples: 'hl7.fhir.r3.examples' },
  { name: 'R4toR3', back: 'R3toR4', examples: 'hl7.fhir.r4.examples' },
  { name: 'R4BtoR5', back: 'R5toR4B', examples: 'hl7.fhir.r4b.core' },
  { name: 'R5toR4B', back: 'R4BtoR5', examples: 'hl7.fhir.r5.examples' },
];

export interface MapSet {
  readonly catalog: Catalog;
  /** The map that starts from each type of resource. */
  readonly byType: ReadonlyMap<string, Entry>;
}

export async function openMaps(corpus: string, direction: string): Promise<MapSet> {
  const { catalog } = await openCatalog({
    release: '5.0',
    load: [join(corpus, 'cross-version', direction)],
    offline: true,
  });
  const byType = new Map<string, Entry>();
  for (const entry of catalog.matching('StructureMap', '*')) {
    const { structures, groups } = entry.parsedMap().map;
    const alias = groups[0]?.inputs[0]?.type;
    const used = structures.filter(({ mode }) => mode === 'source');
    const type = catalog.types.find((used.find((one) => one.alias === alias) ?? used[0])?.url ?? '');
    // Of two maps from one type, the one that is named after it.
    if (
      type?.kind === 'resource' &&
      (!byType.has(type.name) || entry.url.replace(/^.*\/|\dB?to\dB?$/g, '') === type.name)
    )
      byType.set(type.name, entry);
  }
  return { catalog, byType };
}

export interface Example {
  readonly type: string;
  readonly name: string;
  readonly file: string;
}

/** The sample takes the first two examples of each type and every twentieth after them, if under 200 KB. */
export function examplesOf({ examples }: Direction, full: boolean): Example[] {
  const folder = installedPath('node_modules', examples);
  const seen = new Map<string, number>();
  return readdirSync(folder)
    .sort()
    .filter((name) => /^[A-Z]\w+-.*\.json$/.test(name))
    .map((name) => ({ type: name.slice(0, name.indexOf('-')), name, file: join(folder, name) }))
    .filter(({ type, file }) => {
      const position = seen.get(type) ?? 0;
      seen.set(type, position + 1);
      return full || ((position < 2 || position % 20 === 0) && statSync(file).size < 200_000);
    });
}
