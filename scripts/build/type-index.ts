import { writeFileSync } from 'node:fs';
import { typeIndexPath } from '../../server/model/core-types.js';
import { releases, type Release } from '../../server/model/release.js';
import { coreUrl, outlineType, type TypeOutline } from '../../server/model/type-outline.js';
import { hl7Manifests, hl7Resources } from './hl7-packages.js';
import type { Step } from './step.js';

/** Logical models derive from Base, which only R5 defines. */
const base: TypeOutline = { url: `${coreUrl}Base`, type: 'Base', kind: 'complex', abstract: true, elements: [] };

function indexOf(release: Release): string {
  const outlines = new Map([[base.type, base]]);
  for (const definition of hl7Resources(release, 'StructureDefinition')) {
    if (definition.kind === 'logical' || definition.derivation === 'constraint') continue;
    const outline = outlineType(definition);
    if (outline.url === coreUrl + outline.type) outlines.set(outline.type, outline);
  }
  return Array.from(outlines, ([name, outline]) => `${name}\t${JSON.stringify(outline)}`).join('\n');
}

export const typeIndex: Step = {
  name: 'type-index',
  output: 'dist/definitions/types',
  inputs: [...hl7Manifests, 'scripts/build/type-index.ts', 'server/model/type-outline.ts'],
  build() {
    for (const release of releases) writeFileSync(typeIndexPath(release), indexOf(release));
  },
};
