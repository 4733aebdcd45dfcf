import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { table } from '../conformance/table.js';
import { atMost, withSpread, type Report, type Setting } from './part.js';
import { register, registration } from './registration.js';
import { figureOf, interleave, millisecondsFor, type Figure } from './rounds.js';
import { ask, startServer, type ServerProcess } from './server-process.js';

/** The result must show the edit, so a stale compiled map cannot pass for a fast one. */
async function editAndTransform(server: ServerProcess, round: number): Promise<void> {
  const system = `http://example.org/mrn/${round}`;
  await ask(`${server.url}/fhir/StructureMap/Registration`, 'Registration', {
    method: 'PUT',
    headers: { 'content-type': 'text/fhir-mapping' },
    body: readFileSync(registration.map, 'utf8').replace('http://example.org/mrn', system),
  });
  await register(server, `"${system}"`);
}

export async function benchEdit({ corpus }: Setting): Promise<Report> {
  if (corpus === undefined) return { text: 'This part needs the corpus.', targets: [] };
  const servers = [
    await startServer(['--fhir-version', '5.0']),
    await startServer(['--fhir-version', '5.0', '--load', join(corpus, 'cross-version/R4toR5')]),
  ];
  try {
    const samples = await interleave(100, servers, (server, round) =>
      millisecondsFor(() => editAndTransform(server, round)),
    );
    const [alone, among] = samples.map(figureOf) as [Figure, Figure];
    return {
      text: table(
        ['The server holds', 'Store an edited map, then transform'],
        [
          ['only that map', withSpread(alone)],
          ['all R4-to-R5 maps too', withSpread(among)],
        ],
      ),
      targets: [atMost('Edit and transform, with all R4-to-R5 maps to without', 3, among.median / alone.median)],
    };
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
}
