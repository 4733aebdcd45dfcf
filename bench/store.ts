import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { entryFromText } from '../server/catalog/entry.js';
import { installedPath } from '../server/model/installation.js';
import { openStore } from '../server/store/store.js';

export interface StoreRow {
  readonly measure: string;
  /** The median times in milliseconds, with 1,000 and with 10,000 stored maps. */
  readonly small: number;
  readonly large: number;
  readonly ratio: number;
}

interface Running {
  readonly base: string;
  stop(): Promise<unknown>;
}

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

/** Read, search by `url` and start-up over HTTP. The two sizes take turns, so that both meet the same noise. */
export async function benchStore(): Promise<StoreRow[]> {
  const folder = mkdtempSync(join(tmpdir(), 'smelter-bench-'));
  const dataOf = (size: number): string => join(folder, String(size));
  const running = new Map<number, Running>();
  // A prime step spreads the requests over the whole store.
  const pick = (size: number, round: number): number => (round * 7919) % size;
  const get = (size: number, path: string, wanted: number): Promise<void> =>
    ask(`${running.get(size)?.base}/${path}`, `"${urlOf(wanted)}"`);
  try {
    for (const size of sizes) await fill(dataOf(size), size);
    const startUp = await compare(
      'start-up, to the first transform',
      starts,
      async (size) => {
        const server = await serve(dataOf(size));
        running.set(size, server);
        const body = '{"resourceType":"Patient","name":[{"family":"Ng"}]}';
        await ask(`${server.base}/StructureMap/$transform?source=${urlOf(0)}`, 'Ng', { method: 'POST', body });
      },
      async (size) => running.get(size)?.stop(),
    );
    return [
      await compare('read', requests, (size, round) =>
        get(size, `StructureMap/m${pick(size, round)}`, pick(size, round)),
      ),
      await compare('search by url', requests, (size, round) =>
        get(size, `StructureMap?url=${urlOf(pick(size, round))}`, pick(size, round)),
      ),
      startUp,
    ];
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

async function serve(data: string): Promise<Running> {
  const flags = ['--port', '0', '--data', data, '--offline', '--log-level', 'error'];
  const child = spawn(process.execPath, [installedPath('dist/code/cli.js'), 'serve', ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'close');
  const [line] = await Promise.race([once(child.stdout, 'data'), exited]);
  const [url] = /http:\S+/.exec(String(line)) ?? [];
  if (!url) throw new Error('The server did not start.');
  return { base: `${url}/fhir`, stop: () => (child.kill(), exited) };
}

async function ask(url: string, expected: string, init?: RequestInit): Promise<void> {
  const reply = await fetch(url, init);
  const text = await reply.text();
  if (!reply.ok || !text.includes(expected)) throw new Error(`${url} gave ${text}`);
}

async function compare(
  measure: string,
  rounds: number,
  work: (size: number, round: number) => Promise<void>,
  prepare?: (size: number) => Promise<unknown>,
): Promise<StoreRow> {
  const series = sizes.map((size) => ({ size, times: [] as number[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { size, times } of series) {
      await prepare?.(size);
      const start = performance.now();
      await work(size, round);
      times.push(performance.now() - start);
    }
  }
  const [small = NaN, large = NaN] = series.map(({ times }) => times.sort((a, b) => a - b)[rounds >> 1]);
  return { measure, small, large, ratio: large / small };
}
