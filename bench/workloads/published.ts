import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readCases } from '../../conformance/corpus/cases.js';
import { directions, examplesOf } from '../../conformance/cross-version/directions.js';
import type { Workload } from './workload.js';

/** A few huge files would otherwise be most of the time, and they are huge for a PDF or a narrative that is only copied. */
const isOrdinary = (file: string): boolean => statSync(file).size < 50_000;

export const swissCda: Workload = {
  name: 'Swiss CDA document to Bundle',
  job(corpus) {
    if (corpus === undefined) return undefined;
    const cases = readCases(corpus, 'cda-ch').filter(
      ({ sources: [source = ''] }) => isOrdinary(source) && /<ClinicalDocument\b/.test(readFileSync(source, 'utf8')),
    );
    return {
      fhirVersion: '4.0',
      load: [...new Set(cases.flatMap(({ load }) => load))],
      packages: [...new Set(cases.flatMap(({ packages }) => packages))],
      cases: cases.map(({ map, sources: [input = ''] }) => ({ map, input })),
      ignore: ['Bundle.timestamp'],
    };
  },
};

/** The first example of each type that has a map of its name. */
export const crossVersion: Workload = {
  name: 'R4 example to R5',
  job(corpus) {
    const direction = directions.find(({ name }) => name === 'R4toR5');
    if (corpus === undefined || !direction) return undefined;
    const filesIn = (name: string): string[] => {
      const folder = join(corpus, 'cross-version', direction.name, name);
      return readdirSync(folder).map((file) => join(folder, file));
    };
    const maps = filesIn('maps');
    const examples = examplesOf(direction, true).filter(({ file }) => isOrdinary(file));
    return {
      fhirVersion: '5.0',
      load: [...maps, ...filesIn('conceptmaps')],
      packages: [],
      cases: maps.flatMap((map) => {
        const example = examples.find(({ type }) => `${type}4to5.fml` === basename(map));
        return example ? [{ map, input: example.file }] : [];
      }),
    };
  },
};
