import { setImmediate as nextTurn } from 'node:timers/promises';
import type { JobDatabase, Queue } from './job.js';
import { waitingStates, type JobKind } from './states.js';

/** How soon a job is seen that another process has made due. */
const pollMs = 1000;

/** On SQLite the table of jobs is its own queue. */
export function sqliteQueue(db: JobDatabase): Queue {
  const wakers = new Map<JobKind, () => void>();
  return {
    // There is one connection, so the query that this starts waits for the commit.
    announce: async (_, { kind }) => wakers.get(kind)?.(),
    consume(kind, concurrency, work) {
      const running = new Map<string, Promise<void>>();
      const alarm = createAlarm();
      let stopped = false;
      wakers.set(kind, alarm.ring);

      /** Starts what is due, and says how long nothing else will be. */
      const fill = async (): Promise<number> => {
        if (running.size >= concurrency) return pollMs;
        for (const { id, due_at } of await nextJobs(db, kind, concurrency)) {
          const waitMs = (due_at ?? 0) - Date.now();
          if (waitMs > 0) return Math.min(waitMs, pollMs);
          if (stopped || running.size >= concurrency) break;
          if (running.has(id)) continue;
          const done = work(id).then(() => {
            running.delete(id);
            alarm.ring();
          });
          running.set(id, done);
        }
        return pollMs;
      };
      const loop = (async () => {
        while (!stopped) await alarm.sleep(await fill().catch(() => pollMs));
        await Promise.all(running.values());
      })();
      return () => {
        stopped = true;
        alarm.ring();
        return loop;
      };
    },
    mend: async () => undefined,
    close: async () => undefined,
  };
}

function nextJobs(db: JobDatabase, kind: JobKind, limit: number): Promise<{ id: string; due_at: number | null }[]> {
  return db
    .selectFrom('jobs')
    .select(['id', 'due_at'])
    .where('kind', '=', kind)
    .where('due_at', 'is not', null)
    .where('state', 'in', waitingStates)
    .orderBy('due_at')
    .limit(limit)
    .execute();
}

/** A sleep that a ring cuts short, even one that came before it. It always lets the event loop turn. */
function createAlarm(): { ring(): void; sleep(ms: number): Promise<void> } {
  let rung = false;
  let wake = (): void => undefined;
  return {
    ring() {
      rung = true;
      wake();
    },
    async sleep(ms) {
      let timer;
      if (!rung) await new Promise<void>((resolve) => (timer = setTimeout((wake = resolve), ms)));
      clearTimeout(timer);
      await nextTurn();
      rung = false;
    },
  };
}
