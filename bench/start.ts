import { setTimeout } from 'node:timers/promises';
import { table } from '../conformance/table.js';
import { atLeast, megabytes, unmeasured, withSpread, type Report, type Setting } from './part.js';
import { hl7Java } from './peers/hl7.js';
import { startJava } from './peers/java.js';
import { register, registration } from './registration.js';
import { figureOf, interleave } from './rounds.js';
import { residentBytes, startServer } from './server-process.js';

/** Starts a process, and gives it back after its first transform. */
type Starter = () => Promise<{ readonly pid: number | undefined; stop(): Promise<unknown> }>;

const server: Starter = async () => {
  const started = await startServer(['--load', registration.map]);
  await register(started);
  return started;
};

const javaEngine: Starter = async () => {
  const java = await startJava({ release: '4.0' });
  await java.transform(await java.prepare(registration.map), Buffer.from(registration.bodies[0] ?? ''), 'json');
  return { pid: java.pid, stop: () => java.close() };
};

async function sample(starter: Starter): Promise<{ time: number; memory: number }> {
  const start = performance.now();
  const { pid, stop } = await starter();
  const time = performance.now() - start;
  await setTimeout(2000);
  const memory = residentBytes(pid);
  await stop();
  return { time, memory };
}

export async function benchStart({ peers }: Setting): Promise<Report> {
  const java = peers.get(hl7Java);
  const starters = java && !(java instanceof Error) ? [server, javaEngine] : [server];
  const figures = (await interleave(3, starters, sample)).map((samples) => ({
    time: figureOf(samples.map(({ time }) => time)),
    memory: figureOf(samples.map(({ memory }) => memory)),
  }));
  const [own, other] = figures;
  const target = (what: string, limit: number, key: 'time' | 'memory'): Report['targets'][number] => {
    const measure = `${hl7Java.name} to Smelter: ${what}`;
    return own && other ? atLeast(measure, limit, other[key].median / own[key].median) : unmeasured(measure, limit);
  };
  return {
    text: table(
      ['', 'Start to first transform', 'Idle memory'],
      figures.map(({ time, memory }, index) => [
        index ? `${hl7Java.name}, the engine with no server` : '`smelter serve`',
        withSpread(time),
        withSpread(memory, megabytes),
      ]),
    ),
    targets: [target('start to first transform', 10, 'time'), target('idle memory', 4, 'memory')],
  };
}
