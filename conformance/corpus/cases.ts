import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ServedRelease } from '../../server/model/release.js';

export const transformSuites = ['hl7', 'tutorial', 'reports', 'matchbox', 'cda-ch', 'loose'] as const;

export interface Check {
  readonly fhirpath: string;
  readonly equals: unknown;
}

/** One case of the corpus, with its paths resolved. */
export interface Case {
  readonly id: string;
  readonly fhirVersion: ServedRelease;
  readonly load: readonly string[];
  readonly packages: readonly string[];
  readonly map: string;
  readonly sources: readonly string[];
  readonly outputFormat: 'json' | 'xml';
  readonly group?: string;
  readonly dialect?: 'fhircraft';
  readonly expected?: string;
  readonly checks?: readonly Check[];
  readonly error?: boolean;
  readonly ignore?: readonly string[];
  readonly note?: string;
}

type WrittenCase = Omit<Case, 'packages' | 'sources'> & { packages?: string[]; source: string | string[] };

export function readCases(corpus: string, suite: string): Case[] {
  const inSuite = (path: string): string => join(corpus, suite, path);
  const cases = JSON.parse(readFileSync(inSuite('cases.json'), 'utf8')) as WrittenCase[];
  return cases.map(({ source, ...one }) => ({
    ...one,
    id: one.id.startsWith(`${suite}/`) ? one.id : `${suite}/${one.id}`,
    load: one.load.map(inSuite),
    packages: (one.packages ?? []).map((name) => join(corpus, 'packages', `${name}.tgz`)),
    map: inSuite(one.map),
    sources: [source].flat().map(inSuite),
    expected: one.expected && inSuite(one.expected),
  }));
}
