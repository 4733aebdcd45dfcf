import { defaultRunLimits } from '../../server/pipeline/request.js';
import { Scheduler } from '../../server/workers/scheduler.js';
import { endlessRequest, parameters, patientMap } from '../http/requests.js';
import { eventually } from '../jobs/loopback.js';

const noDefinitions = {
  changes: { urls: [], planKey: '' },
  plan: { release: '4.0', loaded: [], packages: [], fetchHosts: [] },
};

let scheduler;
beforeEach(() => {
  const limits = { ...defaultRunLimits, maxMapSize: 2 ** 20 };
  scheduler = new Scheduler({ workers: 1, spareWorkers: 0, release: '4.0', memory: 2 ** 30, limits });
});
afterEach(() => scheduler.close());

function transform(request: object) {
  const input = { query: '', mayInline: true, body: { data: JSON.stringify(request) } };
  const order = { name: 'transform', input, release: '4.0', sequence: 0, maxRunTime: Infinity };
  const answer = async ({ name }) => noDefinitions[name] ?? [];
  return new Promise<{ body: Uint8Array }>((resolve, reject) =>
    scheduler.add({ order, size: 0, answer, resolve, reject }),
  );
}

async function copyId(id: string) {
  const map = patientMap('Id', 'src.id -> tgt.id;');
  const { body } = await transform(parameters({ map, content: { resourceType: 'Patient', id } }));
  return JSON.parse(Buffer.from(body).toString()).id;
}

test('a thread that dies takes only its running task with it, and is replaced', async () => {
  const dying = expect(transform(endlessRequest)).rejects.toThrow('A worker thread exited.');
  const behind = Promise.all(['a', 'b', 'c'].map(copyId));
  const [thread] = scheduler.threads;
  await eventually(() => expect(thread.runningMap).toContain('Endless'));
  await thread.worker.terminate();
  await dying;
  expect(await behind).toEqual(['a', 'b', 'c']);
});

test('tasks that line up at one thread each get their own result', async () => {
  const ids = Array.from({ length: 500 }, (_, at) => `id-${at}`);
  expect(await Promise.all(ids.map(copyId))).toEqual(ids);
});
