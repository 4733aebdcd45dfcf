import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { installedPath } from '../../server/model/installation.js';
import { spawnTestServer } from '../http/test-server.js';
import { dob, patientsByName } from '../linking/patients-by-name.js';
import { describePostgres, ownCluster, temporaryFolder } from '../store/databases.js';
import { eventually, webhookReceiver, webhookSecret } from './loopback.js';
import { personMap, transformPath } from './maps.js';

const jobCount = 1000;
const limitMs = 300_000;

interface Process {
  readonly url?: string;
  stop(signal: NodeJS.Signals): Promise<number | null>;
  log(): string;
}

const started: Process[] = [];
afterEach(() => Promise.all(started.splice(0).map((one) => one.stop('SIGKILL'))));

async function spawnWorker(flags: string[]): Promise<Process> {
  const child = spawn(process.execPath, [installedPath('dist/code/cli.js'), 'worker', '--offline', ...flags]);
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const exited = once(child, 'close').then(([code]) => code);
  await Promise.race([once(child.stdout, 'data'), exited.then(() => Promise.reject(new Error(log)))]);
  return { stop: (signal) => (child.kill(signal), exited), log: () => log };
}

/** A process that is replaced when it is killed. */
async function supervised(start: () => Promise<Process>) {
  const launch = async () => started[started.push(await start()) - 1];
  const slot = {
    current: await launch(),
    async kill() {
      // An exit code would mean that it had ended by itself.
      expect(await slot.current.stop('SIGKILL')).toBeNull();
      slot.current = await launch();
    },
  };
  return slot;
}

type Slot = Awaited<ReturnType<typeof supervised>>;

/** The other systems: a receiver of webhooks, and a patient server that knows everybody. */
async function surroundings() {
  const receiver = await webhookReceiver();
  const upstream = await patientsByName();
  const flags = `--workers 1 --job-lease 2s --job-backoff 50ms --job-attempts 100 --link-server ${upstream.url}
    --webhook-host ${receiver.host} --webhook-secret ${webhookSecret}`.split(/\s+/);
  return {
    receiver,
    flags,
    /** Leaves the next lookup unanswered, so that a job is certainly running when this resolves. */
    inMidJob: () => new Promise<void>((resolve) => (upstream.trap = resolve)).then(() => (upstream.trap = undefined)),
  };
}

/** `fetch` would cost this process more than the jobs cost the servers. */
async function send(url: string, { body = undefined, ...options } = {}) {
  const sending = request(url, options).on('error', () => undefined);
  const [reply] = await once(sending.end(body), 'response');
  return { status: reply.statusCode, headers: reply.headers, body: JSON.parse(await text(reply)) };
}

/** What a careful client does: it repeats a request, on the next server, until one answers with other than 503. */
async function ask(servers: Slot[], first: number, path: string, options?: object) {
  for (let turn = first; started.length > 0; turn++) {
    const reply = await send(servers[turn % servers.length].current.url + path, options).catch(() => undefined);
    if (reply && reply.status !== 503) return reply;
    await sleep(250);
  }
}

async function inLanes(numbers: number[], work: (number: number) => Promise<void>) {
  const queue = numbers.values();
  await Promise.all(
    Array.from({ length: 12 }, async () => {
      for (const number of queue) await work(number);
    }),
  );
}

const isLink = (number: number) => number % 10 === 9;

/** Submits the jobs in rounds. Each round has its own version of the map, and meets one of the disasters. */
async function survive(
  { receiver }: Awaited<ReturnType<typeof surroundings>>,
  servers: Slot[],
  disasters: (() => Promise<unknown>)[],
) {
  const numbers = Array.from({ length: jobCount }, (_, number) => number);
  const roundOf = (number: number) => Math.floor((number * disasters.length) / jobCount);
  const ids: string[] = [];

  async function submit(number: number, server: number) {
    const link = { patient: { id: `p${number}`, full_name: `Secret${number} Lee`, dob }, webhook: receiver.url };
    const reply = await ask(servers, server, isLink(number) ? '/link' : `${transformPath}&webhook=${receiver.url}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', prefer: 'respond-async', 'idempotency-key': `key-${number}` },
      body: JSON.stringify(isLink(number) ? link : { id: `Secret${number}` }),
    });
    expect(reply).toMatchObject({ status: 202 });
    return reply.headers['content-location'].split('/').at(-1);
  }

  for (const [round, disaster] of disasters.entries()) {
    const body = personMap(`src.id as id -> tgt.id = id, tgt.language = 'v${round}';`);
    const headers = { 'content-type': 'text/fhir-mapping' };
    expect((await ask(servers, round, '/fhir/StructureMap', { method: 'POST', headers, body })).status).toBeLessThan(
      300,
    );
    const batch = numbers.filter((number) => roundOf(number) === round);
    let striking: Promise<unknown>;
    await inLanes(batch, async (number) => {
      if (number === batch[50]) striking = disaster();
      const copies = number % 3 === 0 ? [number, number + 1] : [number];
      const answers = await Promise.all(copies.map((server) => submit(number, server)));
      expect(new Set(answers).size).toBe(1);
      ids[number] = answers[0];
    });
    await striking;
  }

  const jobs = await eventually(async () => {
    expect(new Set(receiver.received.map(({ id }) => id)).size).toBeGreaterThanOrEqual(jobCount);
    const { jobs } = (await ask(servers, 0, '/jobs?_count=9999')).body;
    expect(jobs.filter(({ state }) => state !== 'COMPLETED')).toEqual([]);
    return jobs.filter(({ kind }) => kind !== 'webhook');
  }, limitMs / 2);
  expect(jobs.map(({ id }) => id).sort()).toEqual(ids.toSorted());
  expect(jobs.some(({ attempts }) => attempts > 0)).toBe(true);

  // Each ending makes a message with an id of its own, so a job that had ended twice would show here.
  const messages = new Map(receiver.received.map(({ id, data }) => [id, data['workflow-id']]));
  expect([...messages.values()].sort()).toEqual(ids.toSorted());

  await inLanes(numbers, async (number) => {
    const { body } = await ask(servers, number, isLink(number) ? `/link/p${number}` : `/jobs/${ids[number]}`);
    expect(isLink(number) ? body.history : body.entry).toMatchObject([
      isLink(number)
        ? { status: 'LINKED', 'internal-patient-id': `Secret${number}`, 'workflow-id': ids[number] }
        : { resource: { id: `Secret${number}`, language: `v${roundOf(number)}` } },
    ]);
  });
  expect(started.flatMap((one) => one.log().match(/.*(Secret|"level":(50|"error")).*/g) ?? [])).toEqual([]);
}

const stopAll = (slots: Slot[]) => Promise.all(slots.map(({ current }) => current.stop('SIGTERM')));

test(
  'on SQLite, each of 1,000 jobs has one result and its webhook, though the server is killed',
  async () => {
    const world = await surroundings();
    const data = temporaryFolder();
    const server = await supervised(() => spawnTestServer([...world.flags, '--data', data]));
    await survive(world, [server], [server.kill, () => world.inMidJob().then(server.kill), server.kill]);
    expect(await stopAll([server])).toEqual([0]);
  },
  limitMs,
);

describePostgres('on PostgreSQL, with two servers and two workers', () => {
  test(
    'each of 1,000 jobs has one result and its webhook, though all are killed and the database crashes',
    async () => {
      const [world, cluster] = await Promise.all([surroundings(), ownCluster()]);
      const flags = () => [...world.flags, '--database', cluster.url, '--data', temporaryFolder()];
      const server = () => supervised(() => spawnTestServer([...flags(), '--no-jobs']));
      const worker = () => supervised(() => spawnWorker(flags()));
      const [first, second, ...workers] = await Promise.all([server(), server(), worker(), worker()]);
      await survive(
        world,
        [first, second],
        [
          first.kill,
          cluster.restart,
          () => world.inMidJob().then(() => Promise.all(workers.map((one) => one.kill()))),
          () => Promise.all([second.kill(), workers[0].kill()]),
          cluster.restart,
        ],
      );
      expect(await stopAll([first, second, ...workers])).toEqual([0, 0, 0, 0]);
    },
    limitMs,
  );
});
