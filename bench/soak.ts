import { setTimeout as sleep } from 'node:timers/promises';
import { residentBytes, startServer } from './server-process.js';
import { soakClient } from './soak-client.js';
import { duration, showDuration } from '../server/settings/setting.js';

const clients = 8;
const readings = 200;
const rows = 10;
/** The heaps fill and are collected, so memory is flat if its median stays within this factor. */
const mostGrowth = 1.15;

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

const length = duration('how long the soak lasts', '10m').read(process.argv[2] ?? '10m');
const server = await startServer([]);
const counts = new Map<string, number>();
const wrong: string[] = [];
const memory: number[] = [];

async function work(name: string): Promise<void> {
  const step = await soakClient(`${server.url}/fhir`, name);
  while (memory.length < readings) {
    const { kind, fault } = await step();
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    if (fault !== undefined && wrong.push(fault) <= 10) console.error(`Wrong answer to ${kind}: ${fault}`);
  }
}

async function watch(): Promise<void> {
  const start = performance.now();
  const readingsInRow = readings / rows;
  console.log('| Seconds | Steps | Wrong | Resident MB, median |\n|---|---|---|---|');
  while (memory.length < readings) {
    await sleep(Math.max(0, start + (length * (memory.length + 1)) / readings - performance.now()));
    if (memory.push(residentBytes(server.pid) / 2 ** 20) % readingsInRow !== 0) continue;
    const steps = [...counts.values()].reduce((sum, count) => sum + count, 0);
    const cells = [(performance.now() - start) / 1000, steps, wrong.length, median(memory.slice(-readingsInRow))];
    console.log(`| ${cells.map(Math.round).join(' | ')} |`);
  }
}

console.log(`Soak of ${showDuration(length)} with ${clients} clients\n`);
try {
  await Promise.all([watch(), ...Array.from({ length: clients }, (_, index) => work(`C${index}`))]);
} finally {
  await server.stop();
}

// The first quarter is left out: there the threads start and their heaps find their size.
const quarter = (index: number): number => median(memory.slice((index * readings) / 4, ((index + 1) * readings) / 4));
const growth = quarter(3) / quarter(1);
console.log(`\n${Array.from(counts, ([kind, count]) => `${count} ${kind}`).join(', ')}`);
console.log(
  `Wrong answers: ${wrong.length}. Memory in the last quarter is ${growth.toFixed(2)} times that in the second.`,
);
process.exitCode = wrong.length > 0 || growth > mostGrowth ? 1 : 0;
