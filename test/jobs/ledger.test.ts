import { once } from 'node:events';
import { sql } from 'kysely';
import { pino } from 'pino';
import { submit } from '../../server/jobs/admission.js';
import type { Handler, Ledger } from '../../server/jobs/job.js';
import { openLedger } from '../../server/jobs/ledger.js';
import { end, move } from '../../server/jobs/moves.js';
import { reconcile } from '../../server/jobs/reconciler.js';
import { cancelJob, findJob, listJobs, readData, retryJob } from '../../server/jobs/records.js';
import { startRunner } from '../../server/jobs/runner.js';
import { webhookHandler } from '../../server/jobs/webhook.js';
import { failure } from '../../server/model/issue.js';
import { jobSettings } from '../../server/settings/job-settings.js';
import { objectSource, resolveSettings } from '../../server/settings/resolve.js';
import { openStore } from '../../server/store/store.js';
import { describeDatabases, describePostgres, freshPostgres } from '../store/databases.js';
import { eventually, webhookReceiver, webhookSecret } from './loopback.js';

const closes: (() => Promise<void>)[] = [];
afterEach(async () => {
  for (const close of closes.splice(0).reverse()) await close();
});

async function open(options, given = {}) {
  const store = await openStore(options);
  const settings = resolveSettings(jobSettings, [objectSource({ jobBackoff: '5ms', ...given }, 'the test')]);
  const lines: string[] = [];
  const ledger = await openLedger(store, { ...settings, ...options }, pino({}, { write: (line) => lines.push(line) }));
  closes.push(store.close, ledger.queue.close);
  return { ...ledger, lines };
}

const send = (ledger: Ledger, { body = 'request', key = undefined, client = 'a', webhook = undefined } = {}) =>
  submit(ledger, {
    kind: 'transform',
    client,
    idempotencyKey: key,
    identity: [body],
    prepare: async () => ({ request: Buffer.from(body), webhook }),
  });

function work(ledger: Ledger, run: Handler['run']) {
  const stop = startRunner(ledger, { kind: 'transform', concurrency: 2, run });
  closes.push(stop);
  return stop;
}

const echo: Handler['run'] = async ({ request }) => ({ state: 'COMPLETED', result: request });

const reaches = (ledger: Ledger, id: string, state: string) =>
  eventually(async () => {
    const job = await findJob(ledger.db, id, {});
    expect(job.state).toBe(state);
    return job;
  });

const resultOf = async ({ db }: Ledger, id: string) => (await readData(db, id, 'result'))?.toString();

/** What a process leaves behind when it dies in the middle of a job. */
const abandon = ({ db }: Ledger, id: string) => move(db, { id }, 'IN_PROGRESS', { due_at: Date.now() - 1 });

describeDatabases((fresh) => {
  test('a job is run once, and its request is deleted when it has its result', async () => {
    const ledger = await open(await fresh());
    const run = jest.fn(echo);
    work(ledger, run);
    work(ledger, run);
    const id = await send(ledger);
    await reaches(ledger, id, 'COMPLETED');
    expect([await resultOf(ledger, id), await readData(ledger.db, id, 'request')]).toEqual(['request', undefined]);
    expect(run).toHaveBeenCalledTimes(1);
    expect(await move(ledger.db, { id }, 'IN_PROGRESS')).toBeUndefined();
  });

  test('a key gives the first job for 24 hours, to that client and for that request only', async () => {
    const ledger = await open(await fresh());
    const [id, ...twins] = await Promise.all(Array.from({ length: 8 }, () => send(ledger, { key: 'k' })));
    expect(twins).toEqual(Array(7).fill(id));
    await expect(send(ledger, { key: 'k', body: 'other' })).rejects.toMatchObject({ kind: 'failed' });
    expect(await send(ledger, { key: 'k', client: 'b' })).not.toBe(id);
    expect(await listJobs(ledger.db, {}, 10)).toHaveLength(2);

    await ledger.db
      .updateTable('idempotency_keys')
      .set({ created_at: Date.now() - 24 * 3_600_000 })
      .execute();
    expect(await send(ledger, { key: 'k', body: 'other' })).not.toBe(id);
  });

  test('a full queue refuses new jobs without using up their keys, and still answers repeats', async () => {
    const ledger = await open(await fresh(), { maxQueuedJobs: 1 });
    const id = await send(ledger, { key: '1' });
    await expect(send(ledger, { key: '2' })).rejects.toThrow('--max-queued-jobs');
    expect(await send(ledger, { key: '1' })).toBe(id);
    await cancelJob(ledger, id, 'a');
    await reaches(ledger, await send(ledger, { key: '2', body: 'other' }), 'RECEIVED');
  });

  test('the list has the newest jobs of all states', async () => {
    const ledger = await open(await fresh());
    const ids = [await send(ledger), await send(ledger), await send(ledger)];
    for (const [created_at, id] of ids.entries()) {
      await ledger.db.updateTable('jobs').set({ created_at }).where('id', '=', id).execute();
    }
    await abandon(ledger, ids[1]);
    expect(await listJobs(ledger.db, {}, 2)).toMatchObject([{ id: ids[2] }, { id: ids[1] }]);
  });

  test('a passing fault is tried up to the limit, and an operator can start the job again', async () => {
    const ledger = await open(await fresh(), { jobAttempts: 3 });
    const run = jest.fn().mockRejectedValue(failure('unavailable', 'It is down.'));
    work(ledger, run);
    const id = await send(ledger);
    await reaches(ledger, id, 'FAILED');
    expect(run).toHaveBeenCalledTimes(3);
    expect(await listJobs(ledger.db, { state: 'FAILED' }, 10)).toMatchObject([
      { id, attempts: 3, reason: 'It is down.' },
    ]);

    run.mockImplementation(echo);
    await retryJob(ledger, id, {});
    await reaches(ledger, id, 'COMPLETED');
    await expect(retryJob(ledger, id, {})).rejects.toMatchObject({ kind: 'conflict' });
  });

  test("a bug's message reaches neither the log nor the operator", async () => {
    const ledger = await open(await fresh(), { jobAttempts: 1 });
    work(ledger, () => Promise.reject(new TypeError('Ann Lee')));
    const job = await reaches(ledger, await send(ledger), 'FAILED');
    expect(ledger.lines.join()).toContain('TypeError');
    expect(ledger.lines.join() + job.reason).not.toContain('Ann');
  });

  test('the reconciler requeues stuck work with a growing back-off, and then fails it', async () => {
    const ledger = await open(await fresh(), { jobAttempts: 3, jobBackoff: '10m' });
    const id = await send(ledger);
    for (const minutes of [10, 20]) {
      const before = Date.now();
      await abandon(ledger, id);
      await reconcile(ledger);
      const { due_at } = await reaches(ledger, id, 'RECEIVED');
      expect(due_at - before).toBeGreaterThanOrEqual(minutes * 60_000);
    }
    await abandon(ledger, id);
    await reconcile(ledger);
    expect(await findJob(ledger.db, id, {})).toMatchObject({ state: 'FAILED', attempts: 3 });
  });

  test('a worker that wakes after its job went to another stores nothing', async () => {
    const ledger = await open(await fresh());
    const id = await send(ledger);
    const sleeper = await abandon(ledger, id);
    await reconcile(ledger);
    const successor = await move(ledger.db, { id }, 'IN_PROGRESS');
    const commit = jest.fn();
    await end(ledger, sleeper, { state: 'COMPLETED', result: Buffer.from('late'), commit });
    await end(ledger, successor, { state: 'COMPLETED', result: Buffer.from('right') });
    expect(await resultOf(ledger, id)).toBe('right');
    expect(commit).not.toHaveBeenCalled();
  });

  test('a long run renews its lease and shows its progress, and a cancel stops it', async () => {
    const ledger = await open(await fresh(), { jobLease: '200ms' });
    let stopped = false;
    work(ledger, async (attempt) => {
      attempt.report('half');
      await once(attempt.signal, 'abort');
      stopped = true;
      return echo(attempt);
    });
    const id = await send(ledger);
    const { due_at } = await reaches(ledger, id, 'IN_PROGRESS');
    await eventually(async () => {
      const job = await findJob(ledger.db, id, {});
      expect([job.progress, job.due_at > due_at]).toEqual(['half', true]);
    });
    await expect(cancelJob(ledger, id, 'b')).rejects.toMatchObject({ kind: 'not-found' });
    await cancelJob(ledger, id, 'a');
    await eventually(() => expect(stopped).toBe(true));
    expect(await ledger.db.selectFrom('job_data').selectAll().execute()).toEqual([]);
  });

  test('a process that stops hands back a long job, which loses no try', async () => {
    const ledger = await open(await fresh());
    const stop = work(ledger, ({ signal }) => once(signal, 'abort').then(() => Promise.reject(signal.reason)));
    const id = await send(ledger);
    await reaches(ledger, id, 'IN_PROGRESS');
    await stop();
    expect(await findJob(ledger.db, id, {})).toMatchObject({ state: 'RECEIVED', attempts: 0 });
  });

  test('finished jobs are deleted with their data after their time, and waiting ones are not', async () => {
    const ledger = await open(await fresh(), { jobRetention: '1ms' });
    const [done, waiting] = [await send(ledger), await send(ledger)];
    await end(ledger, await abandon(ledger, done), { state: 'COMPLETED', result: Buffer.from('result') });
    await eventually(async () => {
      await reconcile(ledger);
      expect(await listJobs(ledger.db, {}, 10)).toMatchObject([{ id: waiting }]);
    });
    expect(await ledger.db.selectFrom('job_data').select('job').execute()).toEqual([{ job: waiting }]);
  });

  test("a webhook is signed with its client's secret, and repeated under one id until it is taken", async () => {
    const own = `whsec_${Buffer.alloc(24, 'b').toString('base64')}`;
    const receiver = await webhookReceiver({ secret: own, refusals: [500, 404] });
    const ledger = await open(await fresh(), {
      webhookHost: receiver.host,
      webhookSecret: [webhookSecret, `b:${own}`],
    });
    work(ledger, echo);
    closes.push(startRunner(ledger, webhookHandler(ledger.settings)));
    const id = await send(ledger, { client: 'b', webhook: receiver.url });
    await eventually(() => expect(receiver.received).toHaveLength(1));
    expect(receiver.received).toMatchObject([
      { type: 'transform.completed', data: { 'workflow-id': id, status: 'COMPLETED' } },
    ]);
    expect(receiver.tried).toEqual(Array(3).fill(receiver.received[0].id));
  });

  test('a webhook that cannot be sent is refused with the request', async () => {
    const [allowed, other] = [await webhookReceiver(), await webhookReceiver()];
    const ledger = await open(await fresh(), { webhookHost: allowed.host });
    await expect(send(ledger, { webhook: other.url })).rejects.toThrow(`--webhook-host ${other.host}`);
    await expect(send(ledger, { webhook: allowed.url })).rejects.toThrow('--webhook-secret');
    await expect(send(ledger, { webhook: 'url' })).rejects.toMatchObject({ kind: 'usage' });
    expect(await listJobs(ledger.db, {}, 10)).toEqual([]);
  });
});

describePostgres('the queue on PostgreSQL', () => {
  test('a message that a dead process took is sent again', async () => {
    const ledger = await open(await freshPostgres(), { jobLease: '100ms' });
    const id = await send(ledger);
    await sql`update graphile_worker._private_jobs set attempts = 1, locked_at = now(), locked_by = 'dead'`.execute(
      ledger.db,
    );
    work(ledger, echo);
    await eventually(async () => {
      await reconcile(ledger);
      expect(await resultOf(ledger, id)).toBe('request');
    });
  });

  test('work begins though the first look at the queue failed', async () => {
    const ledger = await open(await freshPostgres());
    await sql`
      create sequence tries;
      create function refuse() returns trigger language plpgsql as $$
        begin if nextval('tries') = 1 then raise 'refused'; end if; return null; end
      $$;
    `.execute(ledger.db);
    const id = await send(ledger);
    await sql`create trigger refuse before insert on graphile_worker._private_tasks execute function refuse()`.execute(
      ledger.db,
    );
    work(ledger, echo);
    await reaches(ledger, id, 'COMPLETED');
  });

  test('work goes on beside a long job after a message could not be marked as done', async () => {
    const ledger = await open(await freshPostgres());
    await sql`
      create function refuse() returns trigger language plpgsql as $$ begin raise 'refused'; end $$;
      create trigger refuse before delete on graphile_worker._private_jobs execute function refuse()
    `.execute(ledger.db);
    const long = await send(ledger);
    work(ledger, async (attempt) => {
      if (attempt.job.id === long) await once(attempt.signal, 'abort');
      return echo(attempt);
    });
    await send(ledger);
    await eventually(() => expect(ledger.lines.join()).toContain('refused'));
    await sql`drop function refuse cascade`.execute(ledger.db);
    await reaches(ledger, await send(ledger), 'COMPLETED');
    await cancelJob(ledger, long, 'a');
  });
});
