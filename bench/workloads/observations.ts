import type { Bundle, BundleEntry } from '@medplum/fhirtypes';
import { mapFile, pick, writeInput, type Job, type Workload } from './workload.js';

const base = 'http://example.org/fhir';
const tests = [
  ['718-7', 'Hemoglobin', 'g/dL'],
  ['2345-7', 'Glucose', 'mg/dL'],
  ['2951-2', 'Sodium', 'mmol/L'],
  ['2160-0', 'Creatinine', 'mg/dL'],
  ['6690-2', 'Leukocytes', '10*3/uL'],
] as const;

function observation(index: number, patient: number): BundleEntry {
  const [code, display, unit] = pick(tests, index);
  return {
    fullUrl: `${base}/Observation/o${index}`,
    resource: {
      resourceType: 'Observation',
      id: `o${index}`,
      status: index % 20 ? 'final' : 'amended',
      code: { coding: [{ system: 'http://loinc.org', code, display }] },
      subject: { reference: `Patient/p${patient}` },
      issued: new Date(Date.UTC(2024, 0, 1) + index * 61_000).toISOString().replace('.000Z', '+01:00'),
      valueQuantity: {
        value: (10 * (index % 997) + 1 + (index % 9)) / 10,
        unit,
        system: 'http://unitsofmeasure.org',
        code: unit,
      },
    },
  };
}

const patient = (index: number): BundleEntry => ({
  fullUrl: `${base}/Patient/p${index}`,
  resource: { resourceType: 'Patient', id: `p${index}`, name: [{ family: `Family${index}` }] },
});

/** The Observations refer to a tenth as many Patients, which follow them in the Bundle if the map resolves them. */
function bundle(size: number, first: number, withPatients: boolean): Bundle {
  const patients = size / 10;
  const entry = Array.from({ length: size }, (_, index) => observation(first + index, (index * 7919) % patients));
  return {
    resourceType: 'Bundle',
    type: 'collection',
    entry: withPatients ? entry.concat(Array.from({ length: patients }, (_, index) => patient(index))) : entry,
  };
}

export interface BundleWorkload extends Workload {
  job(): Job;
}

function bundles(map: 'observations' | 'resolve', size: number, smaller?: Workload): BundleWorkload {
  return {
    name: `${size.toLocaleString('en')} Observations${map === 'resolve' ? ' with resolve()' : ''}`,
    smaller,
    job: () => ({
      fhirVersion: '4.0',
      load: [],
      packages: [],
      cases: [0, size + 1].map((first) => ({
        map: mapFile(map),
        input: writeInput(`${map}-${size}-${first}`, bundle(size, first, map === 'resolve')),
      })),
    }),
  };
}

export const thousand = bundles('observations', 1_000);
export const tenThousand = bundles('observations', 10_000, thousand);
export const hundredThousand = bundles('observations', 100_000, tenThousand);
export const thousandResolved = bundles('resolve', 1_000);
export const tenThousandResolved = bundles('resolve', 10_000, thousandResolved);
export const hundredThousandResolved = bundles('resolve', 100_000, tenThousandResolved);
