import { readFileSync } from 'node:fs';
import { installedPath } from '../../server/model/installation.js';

const example = JSON.parse(readFileSync(installedPath('examples/legacy-json/input.json'), 'utf8')) as object;

/** The example of a legacy record that becomes a Patient, for work that takes many small inputs. */
export const legacyRecords = {
  map: installedPath('examples/legacy-json/map.fml'),
  path: '/fhir/StructureMap/$transform?source=http://example.org/StructureMap/LegacyPatient',
  record: (number: number): string => JSON.stringify({ ...example, mrn: `${number}` }),
  isResultOf: (number: number, text: string): boolean => text.includes(`"value":"${number}"`),
};
