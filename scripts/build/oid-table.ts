import { readFileSync } from 'node:fs';
import { objectsOf, textOf, type JsonObject } from '../../server/model/json.js';
import { hl7Resources } from './hl7-packages.js';

type Pair = readonly [oid: string, uri: string];

const hl7 = '2.16.840.1.113883';

/** Where the HL7 engine answers otherwise than the core packages, or knows an OID that they lack. */
const asTheHl7Engine: readonly Pair[] = [
  [`${hl7}.3.26.1.1`, 'http://ncimeta.nci.nih.gov'],
  [`${hl7}.3.26.1.1.1`, 'http://ncimeta.nci.nih.gov'],
  [`${hl7}.6.42`, 'http://hl7.org/fhir/sid/icd-9'],
  [`${hl7}.6.59`, 'http://hl7.org/fhir/sid/cvx'],
  [`${hl7}.6.90`, 'http://hl7.org/fhir/sid/icd-10-cm'],
  [`${hl7}.6.103`, 'http://hl7.org/fhir/sid/icd-9'],
  [`${hl7}.6.104`, 'http://hl7.org/fhir/sid/icd-9'],
];

function ofCodeSystem({ url, identifier }: JsonObject): Pair[] {
  const oids = objectsOf(identifier).flatMap(({ value }) => /^urn:oid:(.+)/.exec(textOf(value) ?? '')?.[1] ?? []);
  return oids.map((oid) => [oid, textOf(url) ?? '']);
}

/** The HL7 engine leaves a system of identifiers as `urn:oid:`, and its users' records are matched by that. */
function ofNamingSystem({ kind, uniqueId }: JsonObject): Pair[] {
  if (kind !== 'codesystem') return [];
  const ids = objectsOf(uniqueId).sort((a, b) => Number(b.preferred === true) - Number(a.preferred === true));
  const uri = textOf(ids.find(({ type }) => type === 'uri')?.value) ?? '';
  return ids.filter(({ type }) => type === 'oid').map(({ value }) => [textOf(value) ?? '', uri]);
}

/** R4 publishes its NamingSystems in two Bundles. */
function namingSystems(): JsonObject[] {
  const bundles = ['terminologies', 'registry'].map(
    (id) => JSON.parse(readFileSync(`node_modules/hl7.fhir.r4.examples/Bundle-${id}.json`, 'utf8')) as JsonObject,
  );
  return bundles.flatMap(({ entry }) => objectsOf(entry)).flatMap(({ resource }) => objectsOf(resource));
}

/** One table serves every release. The first source that knows an OID wins. */
export function oidTable(): string {
  const codeSystems = (['4.0', '5.0', '4.3'] as const).flatMap((release) => [...hl7Resources(release, 'CodeSystem')]);
  const table = new Map<string, string>();
  for (const [oid, uri] of [
    ...asTheHl7Engine,
    ...namingSystems().flatMap(ofNamingSystem),
    ...codeSystems.flatMap(ofCodeSystem),
  ]) {
    if (/^[0-2](\.\d+)+$/.test(oid) && uri && !uri.startsWith('urn:oid:') && !table.has(oid)) table.set(oid, uri);
  }
  return Array.from(table, (pair) => pair.join('\t')).join('\n');
}
