import { isDeepStrictEqual } from 'node:util';
import { firstDifference } from '../conformance/corpus/compare.js';
import type { Installed, Peer, Session } from './peers/peer.js';
import { figureOf, interleave, type Figure } from './rounds.js';
import type { Job } from './workloads/workload.js';

/** In milliseconds. */
export const limits = { prepare: 90_000, transform: 20_000 };
const roundLength = 300;
const rounds = 9;
/** An engine sits out the later rounds once it has had this long, and three of them. */
const patience = 5000;
/** An engine that has not been through all inputs after this long is timed on those that it has. */
const checkLength = 10_000;

export type Result =
  /** Milliseconds for one input. `ratio` is to Smelter's time for the same inputs, which may not be all. */
  | {
      readonly kind: 'timed';
      readonly time: Figure;
      readonly ratio: number;
      readonly inputs: number;
      readonly tried: number;
    }
  | { readonly kind: 'too slow' }
  | { readonly kind: 'failed' | 'differs'; readonly cause: string };

class TooSlow extends Error {}

async function within<Value>(limit: number, work: Promise<Value>, error: Error): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  try {
    return await Promise.race([work, new Promise<never>((_, reject) => (timer = setTimeout(reject, limit, error)))]);
  } finally {
    clearTimeout(timer);
  }
}

/** The first two tests are for speed: the last takes many seconds on a large Bundle. */
function differenceOf(actual: Buffer, expected: Buffer, { ignore }: Job): string | undefined {
  const [got, wanted] = [actual.toString(), expected.toString()];
  if (got === wanted || isDeepStrictEqual(JSON.parse(got), JSON.parse(wanted))) return undefined;
  return firstDifference(got, wanted, 'json', ignore);
}

interface Agreement {
  /** The cases in which an engine gives Smelter's result. */
  readonly indexes: readonly number[];
  readonly tried: number;
  /** The milliseconds that it took, which count towards its warm-up. */
  readonly worked: number;
}

/** An engine that agrees in fewer than half of the cases has not run the workload. */
async function check(session: Session, job: Job, expected: ReadonlyMap<number, Buffer>): Promise<Agreement | Result> {
  const indexes: number[] = [];
  const faults: Result[] = [];
  let worked = 0;
  for (const [index, wanted] of expected) {
    const start = performance.now();
    try {
      const running = within(limits.transform, session.run(index), new TooSlow());
      const cause = differenceOf(await running.finally(() => (worked += performance.now() - start)), wanted, job);
      if (cause === undefined) indexes.push(index);
      else faults.push({ kind: 'differs', cause });
    } catch (error) {
      if (error instanceof TooSlow) return { kind: 'too slow' };
      faults.push({ kind: 'failed', cause: (error as Error).message });
    }
    if (worked > checkLength) break;
  }
  return faults[0] && faults.length > indexes.length
    ? faults[0]
    : { indexes, tried: indexes.length + faults.length, worked };
}

/** Warms an engine up, and gives the function that times a round: the milliseconds for one input. */
export async function pace(
  session: Session,
  indexes: readonly number[],
  warmUp: number,
): Promise<(round: number) => Promise<number | undefined>> {
  let passes = 1;
  let spent = 0;
  const time = async (): Promise<number> => {
    const total = await session.time(indexes, passes);
    const pass = total / passes;
    spent += total;
    passes = Math.ceil(roundLength / pass);
    return pass / indexes.length;
  };
  while (spent < warmUp) await time();
  spent = 0;
  return async (round) => (round >= 3 && spent > patience ? undefined : time());
}

export type Entrant = readonly [Peer, Installed];

function prepared({ ready }: Session): Promise<Result | undefined> {
  return within(limits.prepare, ready, new Error(`The maps were not ready after ${limits.prepare / 1000} s.`)).then(
    () => undefined,
    ({ message }: Error) => ({ kind: 'failed', cause: message }),
  );
}

/** Runs one job on Smelter and on the others. All prepare at once, and after that one process works at a time. */
export async function race(job: Job, own: Entrant, others: readonly Entrant[]): Promise<Map<Peer, Result>> {
  const reference = own[1].start(job);
  const rivals = others.map(([peer, { start }]) => ({ peer, session: start(job) }));
  const results = new Map<Peer, Result>();
  const drop = async (peer: Peer, session: Session, result: Result | undefined): Promise<void> => {
    if (!result) return;
    results.set(peer, result);
    await session.stop();
  };
  try {
    await Promise.all([
      reference.ready,
      ...rivals.map(async ({ peer, session }) => drop(peer, session, await prepared(session))),
    ]);
    const expected = new Map<number, Buffer>();
    for (const index of job.cases.keys()) expected.set(index, await reference.run(index));
    const ownRound = await pace(reference, [...expected.keys()], own[0].warmUp);
    const lanes = [{ peer: own[0], round: ownRound, baseline: ownRound, inputs: expected.size, tried: expected.size }];
    for (const { peer, session } of rivals.filter(({ peer }) => !results.has(peer))) {
      const checked = await check(session, job, expected);
      if ('kind' in checked) {
        await drop(peer, session, checked);
        continue;
      }
      const { indexes, tried, worked } = checked;
      const baseline = indexes.length === expected.size ? ownRound : await pace(reference, indexes, roundLength);
      const round = await pace(session, indexes, peer.warmUp - worked);
      lanes.push({ peer, round, baseline, inputs: indexes.length, tried });
    }
    const timers = [...new Set(lanes.flatMap(({ round, baseline }) => [round, baseline]))];
    const figures = (await interleave(rounds, timers, (timer, round) => timer(round))).map(figureOf);
    for (const { peer, round, baseline, inputs, tried } of lanes) {
      const [time, ownTime] = [round, baseline].map((timer) => figures[timers.indexOf(timer)]) as [Figure, Figure];
      results.set(peer, { kind: 'timed', time, ratio: time.median / ownTime.median, inputs, tried });
    }
    return results;
  } finally {
    await Promise.all([reference.stop(), ...rivals.map(({ session }) => session.stop())]);
  }
}
