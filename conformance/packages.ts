import { entryFromText } from '../server/catalog/entry.js';
import { openCatalog } from '../server/catalog/open-catalog.js';
import { SmelterError } from '../server/model/issue.js';
import { transform } from '../server/pipeline/transform.js';
import { conformanceCache, publicPackage, type PublicPackage } from './public-packages.js';
import type { Outcome, Suite } from './suite.js';

/** The patient profile of each package. Both require a name, which the core Patient does not. */
const profiles: readonly (readonly [PublicPackage, string])[] = [
  ['hl7.fhir.uv.ips', 'http://hl7.org/fhir/uv/ips/StructureDefinition/Patient-uv-ips'],
  ['hl7.fhir.us.mcode', 'http://hl7.org/fhir/us/mcode/StructureDefinition/mcode-cancer-patient'],
];

const details = {
  identifier: [{ system: 'http://example.org/mrn', value: '1' }],
  name: [{ family: 'Lovelace' }],
  gender: 'female',
  birthDate: '1815-12-10',
};

function mapTo(profile: string): string {
  const rules = Object.keys(details).map((name) => `src.${name} as item -> tgt.${name} = item;`);
  return `map "http://example.org/StructureMap/ToProfile" = "ToProfile"
    uses "http://hl7.org/fhir/StructureDefinition/Person" alias Person as source
    uses "${profile}" alias Profiled as target
    group main(source src : Person, target tgt : Profiled) { ${rules.join(' ')} }`;
}

async function check(name: PublicPackage, profile: string): Promise<Outcome[]> {
  const packages = [publicPackage(name)];
  const { catalog } = await openCatalog({ release: '4.0', packages, cache: conformanceCache, offline: true });
  const map = entryFromText(mapTo(profile), '4.0');
  const run = (person: object): string => {
    try {
      const data = JSON.stringify({ resourceType: 'Person', ...person });
      return Buffer.from(transform(catalog, map, [{ data }], { profile }).body).toString();
    } catch (error) {
      if (!(error instanceof SmelterError)) throw error;
      return error.message;
    }
  };
  const [whole, nameless] = [run(details), run({ ...details, name: undefined })];
  const expected = JSON.stringify({ resourceType: 'Patient', ...details });
  return [
    { id: `packages/${name}/maps`, failure: whole === expected ? undefined : whole },
    { id: `packages/${name}/validates`, failure: /error: .*name/.test(nameless) ? undefined : nameless },
  ];
}

/** Published packages install from their .tgz, and a map can have their profiles as its target. */
export const packages: Suite = {
  name: 'packages',
  async run() {
    const outcomes: Outcome[] = [];
    for (const [name, profile] of profiles) outcomes.push(...(await check(name, profile)));
    return { outcomes };
  },
};
