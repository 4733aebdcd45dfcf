import { readFileSync } from 'node:fs';
import {
  indexStructureDefinitionBundle,
  parseMappingLanguage,
  structureMapTransform,
  toTypedValue,
  TransformMapCollection,
} from '@medplum/core';
import { readJson } from '@medplum/definitions';
import type { Bundle, ConceptMap, StructureMap } from '@medplum/fhirtypes';
import { answer } from './answer.js';

function read(file: string): StructureMap | ConceptMap {
  const text = readFileSync(file, 'utf8');
  if (file.endsWith('.json')) return JSON.parse(text) as ConceptMap;
  // It needs the type in the name of a choice, where HL7's engine cannot take it.
  return parseMappingLanguage(text.replace('tgt.value = quantity', 'tgt.valueQuantity = quantity'));
}

await answer(async ({ load, packages }) => {
  if (packages.length) throw new Error('It reads no XML.');
  for (const name of ['types', 'resources'])
    indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${name}.json`) as Bundle);
  const definitions = load.map(read);
  return (file) => {
    const map = read(file) as StructureMap;
    const alias = map.group[0]?.input[1]?.type;
    const resourceType = map.structure?.findLast((used) => used.alias === alias)?.url.replace(/.*\//, '');
    return (input) => {
      const inputs = [toTypedValue(JSON.parse(input.toString())), toTypedValue({ resourceType })];
      // A run adds to the collection, so each needs its own.
      const [result] = structureMapTransform(map, inputs, new TransformMapCollection([...definitions]));
      return Buffer.from(JSON.stringify(result?.value));
    };
  };
});
