import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDefinition } from '../../server/catalog/definition-json.js';
import type { Resource } from '../../server/model/json.js';
import { releases, type Release } from '../../server/model/release.js';

/** The npm packages that hold each release's official definitions. For STU3 and R4 those are the example packages. */
const folders: Readonly<Record<Release, string>> = {
  '3.0': 'node_modules/hl7.fhir.r3.examples',
  '4.0': 'node_modules/hl7.fhir.r4.examples',
  '4.3': 'node_modules/hl7.fhir.r4b.core',
  '5.0': 'node_modules/hl7.fhir.r5.core',
};

export const hl7Manifests: readonly string[] = releases.map((release) => join(folders[release], 'package.json'));

export function* hl7Resources(release: Release, resourceType: string): Generator<Resource> {
  for (const file of readdirSync(folders[release]).sort()) {
    if (!file.startsWith(`${resourceType}-`) || !file.endsWith('.json')) continue;
    yield parseDefinition(readFileSync(join(folders[release], file), 'utf8')) as Resource;
  }
}
