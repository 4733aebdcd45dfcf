import { writeFileSync } from 'node:fs';
import { coreKinds, writeArchive, type CoreKind } from '../../server/catalog/core/archive.js';
import { oidTablePath } from '../../server/catalog/oid.js';
import type { Resource } from '../../server/model/json.js';
import { servedReleases, type ServedRelease } from '../../server/model/release.js';
import { hl7Manifests, hl7Resources } from './hl7-packages.js';
import { oidTable } from './oid-table.js';
import type { Step } from './step.js';

function* withoutNarrative(release: ServedRelease, kind: CoreKind): Generator<Resource> {
  for (const resource of hl7Resources(release, kind)) {
    if (resource.resourceType === kind && resource.url) yield { ...resource, text: undefined };
  }
}

export const coreResources: Step = {
  name: 'core-resources',
  output: 'dist/definitions/core',
  inputs: [
    ...hl7Manifests,
    'scripts/build/core-resources.ts',
    'scripts/build/oid-table.ts',
    'server/catalog/core/archive.ts',
  ],
  async build() {
    for (const release of servedReleases) {
      for (const kind of coreKinds) await writeArchive(release, kind, withoutNarrative(release, kind));
    }
    writeFileSync(oidTablePath, oidTable());
  },
};
