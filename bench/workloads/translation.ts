import type { ConceptMap, Observation } from '@medplum/fhirtypes';
import { jobOf, writeInput, type Workload } from './workload.js';

const codeCount = 100_000;
const local = 'http://example.org/local';

const conceptMap = (): ConceptMap => ({
  resourceType: 'ConceptMap',
  id: 'codes',
  url: 'http://example.org/ConceptMap/codes',
  status: 'active',
  group: [
    {
      source: local,
      target: 'http://example.org/standard',
      element: Array.from({ length: codeCount }, (_, index) => ({
        code: `L${index}`,
        target: [{ code: `S${codeCount - index}`, equivalence: 'equivalent' }],
      })),
    },
  ],
});

/** Ten codes. A prime step spreads them over the whole concept map. */
const panel = (index: number): Observation => ({
  resourceType: 'Observation',
  status: 'final',
  code: { text: `Panel ${index}` },
  component: Array.from({ length: 10 }, (_, position) => ({
    code: { coding: [{ system: local, code: `L${((index * 10 + position) * 7919) % codeCount}` }] },
  })),
});

export const translation: Workload = {
  name: 'translate 10 of 100,000 codes',
  job: () =>
    jobOf(
      'translation',
      Array.from({ length: 50 }, (_, index) => panel(index)),
      [writeInput('concept-map', conceptMap())],
    ),
};
