import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Catalog } from '../../server/catalog/catalog.js';
import { openCatalog } from '../../server/catalog/open-catalog.js';
import { decode } from '../../server/formats/decode.js';
import type { ServedRelease } from '../../server/model/release.js';
import { readCases, transformSuites } from '../corpus/cases.js';
import { conformanceCache } from '../public-packages.js';

/** An FML file of the corpus, with the definitions that it runs with. */
export interface Subject {
  readonly id: string;
  readonly family: string;
  text(): string;
  catalog(): Promise<Catalog>;
}

/** Every map of a case that is meant to run, the maps that those load, and the cross-version maps. */
export function readSubjects(corpus: string): Subject[] {
  const subjects = new Map<string, Subject>();
  const add = (
    family: string,
    files: readonly string[],
    release: ServedRelease,
    load: string[],
    packages: readonly string[] = [],
  ): void => {
    let opened: Promise<Catalog> | undefined;
    const catalog = (): Promise<Catalog> =>
      (opened ??= openCatalog({ release, load, packages, cache: conformanceCache, offline: true }).then(
        (open) => open.catalog,
      ));
    for (const file of files.filter((one) => /\.(?:fml|map)$/.test(one) && !subjects.has(one))) {
      subjects.set(file, {
        id: relative(corpus, file),
        family,
        catalog,
        text: () => decode({ data: readFileSync(file) }).text,
      });
    }
  };
  for (const suite of transformSuites) {
    for (const { map, load, packages, fhirVersion } of readCases(corpus, suite).filter(({ error }) => !error)) {
      add(suite, [map, ...load], fhirVersion, [...load, map], packages);
    }
  }
  const crossVersion = join(corpus, 'cross-version');
  for (const direction of readdirSync(crossVersion).filter((name) => name.includes('to'))) {
    const maps = join(crossVersion, direction, 'maps');
    const release = direction.endsWith('R5') ? '5.0' : direction.endsWith('R4B') ? '4.3' : '4.0';
    add(
      'cross-version',
      readdirSync(maps).map((name) => join(maps, name)),
      release,
      [join(crossVersion, direction)],
    );
  }
  return [...subjects.values()];
}
