import { isDeepStrictEqual } from 'node:util';
import { firstDifference } from '../conformance/corpus/compare.js';
import type { Installed, Peer, Session } from './peers/peer.js';
import { figureOf, interleave, type Figure } from './rounds.js';
import type { Job } from './workloads/workload.js';

/** In milliseconds. */
export const limits = { prepare: 60_000, transform: 20_000 };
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

/** The cases in which an engine gives Smelter's result. With fewer than half, it has not run the workload. */
async function check(
  session: Session,
  job: Job,
  expected: ReadonlyMap<number, Buffer>,
): Promise<{ indexes: number[]; tried: number } | Result> {
  const indexes: number[] = [];
  const faults: Result[] = [];
  const end = performance.now() + checkLength;
  for (const [index, wanted] of expected) {
    try {
      const cause = differenceOf(await within(limits.transform, session.run(index), new TooSlow()), wanted, job);
      if (cause === undefined) indexes.push(index);
      else faults.push({ kind: 'differs', cause });
    } catch (error) {
      if (error instanceof TooSlow) return { kind: 'too slow' };
      faults.push({ kind: 'failed', cause: (error as Error).message });
    }
    if (performance.now() > end) break;
  }
  return faults[0] && faults.length > indexes.length ? faults[0] : { indexes, tried: indexes.length + faults.length };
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

/** Runs one job on Smelter and on each of the others, all in processes of their own, of which one works at a time. */
export async function race(job: Job, own: Entrant, others: readonly Entrant[]): Promise<Map<Peer, Result>> {
  const sessions: Session[] = [];
  const start = async ({ start: startSession }: Installed): Promise<Session> => {
    const session = startSession(job);
    sessions.push(session);
    await within(limits.prepare, session.ready, new Error(`The maps were not ready after ${limits.prepare / 1000} s.`));
    return session;
  };
  try {
    const reference = await start(own[1]);
    const expected = new Map<number, Buffer>();
    for (const index of job.cases.keys()) expected.set(index, await reference.run(index));
    const ownRound = await pace(reference, [...expected.keys()], own[0].warmUp);
    const lanes = [{ peer: own[0], round: ownRound, baseline: ownRound, inputs: expected.size, tried: expected.size }];
    const results = new Map<Peer, Result>();
    for (const [peer, installed] of others) {
      const checked = await start(installed).then(
        (session) => check(session, job, expected),
        ({ message }: Error): Result => ({ kind: 'failed', cause: message }),
      );
      const session = sessions.at(-1) as Session;
      if ('kind' in checked) {
        results.set(peer, checked);
        await session.stop();
        continue;
      }
      const { indexes, tried } = checked;
      const baseline = indexes.length === expected.size ? ownRound : await pace(reference, indexes, roundLength);
      lanes.push({ peer, round: await pace(session, indexes, peer.warmUp), baseline, inputs: indexes.length, tried });
    }
    const timers = [...new Set(lanes.flatMap(({ round, baseline }) => [round, baseline]))];
    const figures = (await interleave(rounds, timers, (timer, round) => timer(round))).map(figureOf);
    for (const { peer, round, baseline, inputs, tried } of lanes) {
      const [time, ownTime] = [round, baseline].map((timer) => figures[timers.indexOf(timer)]) as [Figure, Figure];
      results.set(peer, { kind: 'timed', time, ratio: time.median / ownTime.median, inputs, tried });
    }
    return results;
  } finally {
    await Promise.all(sessions.map((session) => session.stop()));
  }
}
