import { readFileSync } from 'node:fs';
import { ask, type ServerProcess } from './server-process.js';
import { questionnaire } from './workloads/questionnaire.js';
import { mapFile } from './workloads/workload.js';

/** The 1 KB workload as requests to a server. */
export const registration = {
  map: mapFile('questionnaire'),
  path: '/fhir/StructureMap/$transform?source=http://example.org/StructureMap/Registration',
  headers: { 'content-type': 'application/fhir+json' },
  bodies: questionnaire.job().cases.map(({ input }) => readFileSync(input, 'utf8')),
};

export function register({ url }: ServerProcess, expected = '"Patient"'): Promise<void> {
  const { path, headers, bodies } = registration;
  return ask(url + path, expected, { method: 'POST', headers, body: bodies[0] });
}
