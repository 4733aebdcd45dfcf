import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { table } from '../conformance/table.js';
import { entryFromText } from '../server/catalog/entry.js';
import { openStore } from '../server/store/store.js';
import { atMost, withSpread, type Report } from './part.js';
import { figureOf, interleave, millisecondsFor, type Figure } from './rounds.js';
import { ask, startServer, type ServerProcess } from './server-process.js';

const sizes = [1_000, 10_000];
const starts = 7;
const requests = 500;

const urlOf = (number: number): string => `http://example.org/StructureMap/m${number}`;

const mapText = (number: number): string => `map "${urlOf(number)}" = "M${number}"
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as source
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target
group Main(source src : Patient, target tgt : Patient) {
  src.name as name -> tgt.name = name "name";
}`;

/** Read, search by `url` and start-up over HTTP. */
export async function benchStore(): Promise<Report> {
  const folder = mkdtempSync(join(tmpdir(), 'smelter-bench-'));
  const dataOf = (size: number): string => join(folder, String(size));
  const running = new Map<number, ServerProcess>();
  const base = (size: number): string => `${running.get(size)?.url}/fhir/StructureMap`;

  async function startUp(size: number): Promise<number> {
    await running.get(size)?.stop();
    return millisecondsFor(async () => {
      running.set(size, await startServer(['--data', dataOf(size)]));
      const body = '{"resourceType":"Patient","name":[{"family":"Ng"}]}';
      await ask(`${base(size)}/$transform?source=${urlOf(0)}`, 'Ng', { method: 'POST', body });
    });
  }

  const lookUps = (pathOf: (number: number) => string): Promise<number[][]> =>
    interleave(requests, sizes, (size, round) => {
      // A prime step spreads the requests over the whole store.
      const number = (round * 7919) % size;
      return millisecondsFor(() => ask(base(size) + pathOf(number), `"${urlOf(number)}"`));
    });

  try {
    for (const size of sizes) await fill(dataOf(size), size);
    const rows = Object.entries({
      'Start to first transform': await interleave(starts, sizes, startUp),
      Read: await lookUps((number) => `/m${number}`),
      'Search by `url`': await lookUps((number) => `?url=${urlOf(number)}`),
    }).map(([measure, samples]) => [measure, ...samples.map(figureOf)] as [string, Figure, Figure]);
    return {
      text: table(
        ['', ...sizes.map((size) => `${size.toLocaleString('en')} stored maps`)],
        rows.map(([measure, small, large]) => [measure, withSpread(small), withSpread(large)]),
      ),
      targets: rows.map(([measure, small, large]) =>
        atMost(`${measure}, with ten times the maps`, 2, large.median / small.median),
      ),
    };
  } finally {
    for (const server of running.values()) await server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

async function fill(data: string, size: number): Promise<void> {
  const store = await openStore({ data });
  await store.write(async (transaction) => {
    for (let number = 0; number < size; number++) {
      const fml = mapText(number);
      const resource = entryFromText(fml, '4.0').resource();
      await transaction.save({ release: '4.0', kind: 'StructureMap' }, `m${number}`, { method: 'PUT', resource, fml });
    }
  });
  await store.close();
}
