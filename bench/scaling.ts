import { table } from '../conformance/table.js';
import { atMost, megabytes, withSpread, type Report } from './part.js';
import { smelter } from './peers/node-peers.js';
import { pace } from './race.js';
import { figureOf, interleave, type Figure } from './rounds.js';
import {
  hundredThousand,
  hundredThousandResolved,
  tenThousand,
  tenThousandResolved,
  type BundleWorkload,
} from './workloads/observations.js';

interface Cost {
  readonly name: string;
  readonly time: Figure;
  /** How far the first transform raised the peak of the process. */
  readonly memory: number;
}

async function costsOf(workloads: readonly BundleWorkload[]): Promise<Cost[]> {
  const { start } = await smelter.install();
  const subjects = workloads.map(({ name, job }) => ({ name, session: start(job()), memory: NaN }));
  try {
    const timers = [];
    for (const subject of subjects) {
      const { session } = subject;
      await session.ready;
      const before = await session.peak();
      await session.time([0], 1);
      subject.memory = (await session.peak()) - before;
      timers.push(await pace(session, [0, 1], smelter.warmUp));
    }
    const samples = await interleave(5, timers, (timer, round) => timer(round));
    return subjects.map(({ name, memory }, index) => ({ name, memory, time: figureOf(samples[index] ?? []) }));
  } finally {
    await Promise.all(subjects.map(({ session }) => session.stop()));
  }
}

export async function benchScaling(): Promise<Report> {
  const pairs = [
    await costsOf([tenThousand, hundredThousand]),
    await costsOf([tenThousandResolved, hundredThousandResolved]),
  ] as [Cost, Cost][];
  return {
    text: table(
      ['Bundle', 'Time', 'Memory'],
      pairs.flat().map(({ name, time, memory }) => [name, withSpread(time), megabytes(memory)]),
    ),
    targets: pairs.flatMap(([small, large]) => [
      atMost(`${large.name} to a tenth of them: time`, 12, large.time.median / small.time.median),
      atMost(`${large.name} to a tenth of them: memory`, 12, large.memory / small.memory),
    ]),
  };
}
