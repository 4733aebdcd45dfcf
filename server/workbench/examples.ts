import type { NamedText } from './work.js';

export interface Example {
  readonly title: string;
  readonly shows: string;
  readonly map: string;
  readonly sources: readonly string[];
  readonly definitions: readonly NamedText[];
}

/** Where a new map starts: the least that runs. */
export const starter: Example = {
  title: 'A new map',
  shows: 'One rule to start from',
  map: `/// url = 'http://example.org/StructureMap/MyMap'
/// name = 'MyMap'

uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target

group MyMap(source src, target patient : Patient) {
  // Read an element, give it a name, and write it.
  src.born as born -> patient.birthDate = born;
}
`,
  sources: ['{\n  "born": "1984-09-23",\n  "surname": "Okonjo"\n}\n'],
  definitions: [],
};

/** The build writes the file from the project's examples. */
export async function loadExamples(): Promise<Example[]> {
  return (await (await fetch('workbench/examples.json')).json()) as Example[];
}
