import type { Catalog, Entry } from '../server/catalog/catalog.js';
import { createCatalog } from '../server/catalog/create-catalog.js';
import { listDefinitions } from '../server/catalog/list.js';
import { openCatalog } from '../server/catalog/open-catalog.js';
import { generateSnapshot } from '../server/catalog/snapshot/snapshot.js';
import { splitCanonical } from '../server/catalog/version.js';
import { SmelterError } from '../server/model/issue.js';
import { objectOf, objectsOf, textOf, textsOf, type JsonObject, type Resource } from '../server/model/json.js';
import { conformanceCache, publicPackage, type PublicPackage } from './public-packages.js';
import type { Outcome, Suite } from './suite.js';

interface Family {
  readonly name: string;
  readonly catalog: Catalog;
  readonly definitions: readonly Entry[];
}

/** A published snapshot pins the versions of what it names, where its differential does not. */
function unpinned(canonical: string): string {
  return splitCanonical(canonical).url;
}

/** What must agree, as text. */
const aspects: Readonly<Record<string, (element: JsonObject) => string>> = {
  cardinality: ({ min, max }) => `${String(min)}..${textOf(max)}`,
  types: ({ type }) =>
    objectsOf(type)
      .map(({ code, profile, targetProfile }) =>
        [code, profile, targetProfile].flatMap(textsOf).map(unpinned).join(' '),
      )
      .join(', '),
  binding: ({ binding }) =>
    [objectOf(binding)?.strength, objectOf(binding)?.valueSet].flatMap(textsOf).map(unpinned).join(' '),
};

function elementsOf({ snapshot }: Resource): JsonObject[] {
  return objectsOf(objectOf(snapshot)?.element);
}

function firstDifference(published: readonly JsonObject[], made: readonly JsonObject[]): string | undefined {
  for (let at = 0; at < Math.max(published.length, made.length); at++) {
    const [expected = {}, actual = {}] = [published[at], made[at]];
    if (expected.id !== actual.id) return `element ${at} is ${textOf(actual.id)}, published as ${textOf(expected.id)}`;
    for (const [aspect, describe] of Object.entries(aspects)) {
      const [wanted, got] = [describe(expected), describe(actual)];
      if (wanted !== got) return `${textOf(expected.id)} has ${aspect} "${got}", published as "${wanted}"`;
    }
  }
  return undefined;
}

function compare({ name, catalog }: Family, entry: Entry): Outcome {
  const id = `snapshots/${name}/${entry.id}`;
  try {
    const published = entry.resource();
    return { id, failure: firstDifference(elementsOf(published), elementsOf(generateSnapshot(published, catalog))) };
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    return { id, failure: error.message };
  }
}

async function packageFamily(name: string, main: PublicPackage, ...needed: PublicPackage[]): Promise<Family> {
  const packages = [main, ...needed].map(publicPackage);
  const { catalog } = await openCatalog({ release: '4.0', packages, cache: conformanceCache, offline: true });
  const definitions = listDefinitions(catalog, 'StructureDefinition').filter(({ origin }) => origin?.startsWith(main));
  return { name, catalog, definitions };
}

export const snapshots: Suite = {
  name: 'snapshots',
  async run() {
    const core = createCatalog('4.0');
    const families: Family[] = [
      { name: 'r4', catalog: core, definitions: listDefinitions(core, 'StructureDefinition') },
      await packageFamily('ips', 'hl7.fhir.uv.ips', 'hl7.fhir.uv.extensions.r4'),
      await packageFamily('mcode', 'hl7.fhir.us.mcode', 'hl7.fhir.uv.extensions.r4'),
    ];
    const outcomes: Outcome[] = [];
    const lines: string[] = [];
    for (const family of families) {
      const profiles = family.definitions.filter(
        (entry) => entry.resource().derivation === 'constraint' && elementsOf(entry.resource()).length,
      );
      const withBase = profiles.filter((entry) =>
        family.catalog.find('StructureDefinition', unpinned(String(entry.resource().baseDefinition))),
      );
      const results = withBase.map((entry) => compare(family, entry));
      const matches = results.filter(({ failure }) => !failure).length;
      const baseless = profiles.length - withBase.length;
      outcomes.push(...results);
      lines.push(
        `${family.name}: ${matches} of ${results.length} match${baseless ? `; ${baseless} more are not tried, because npm lacks the package of their base` : ''}`,
      );
    }
    return { outcomes, requiredRate: 0.98, report: lines.join('\n') };
  },
};
