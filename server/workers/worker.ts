import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import { canonicalOf } from '../catalog/version.js';
import type { LiveMap } from '../engine/run.js';
import { patientLinksUrl } from '../engine/transforms/translate.js';
import { coreTypes } from '../model/core-types.js';
import { failure } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import { fromFault, toFault, type Answer, type Order, type Report, type ThreadData } from './messages.js';
import type { Ask, Question } from './questions.js';
import { SharedState } from './shared-state.js';
import type { Task, TaskContext } from './task.js';
import { tasks, type TaskName } from './tasks/index.js';
import { ThreadBase } from './thread-base.js';

const data = workerData as ThreadData;
const main = parentPort as MessagePort;
const shared = new SharedState(data.shared);
let ticket = 0;

const ask: Ask = (name, ...rest) => {
  data.questions.postMessage({ ticket, name, rest } satisfies Question);
  shared.waitForAnswer();
  const answer = receiveMessageOnPort(data.questions)?.message as Answer;
  if ('fault' in answer) throw fromFault(answer.fault);
  return answer.value as never;
};

const links: LiveMap = { url: patientLinksUrl, translate: (code) => ask('link', code) };
const bases: Partial<Record<ServedRelease, ThreadBase>> = {};

function contextOf({ release, sequence, maxRunTime, hasLinks }: Order): TaskContext {
  const base = (bases[release] ??= new ThreadBase(release, ask));
  return {
    catalog: base.catalogAt(sequence),
    limits: { ...data.limits, maxRunTime },
    links: hasLinks ? links : undefined,
    byId: (kind, id) => base.byId(kind, id),
    running: (map) => void (shared.map = canonicalOf(map)),
  };
}

/** The engine's own limits come first. These are the ends of JavaScript, which an input can reach as well. */
function explain(error: unknown): unknown {
  if (!(error instanceof RangeError)) return error;
  if (error.message.includes('call stack')) {
    return failure('limit', 'The request nests too deeply for the stack. Look for endless recursion.');
  }
  if (!/Invalid (string|array) length|allocation failed|maximum size/.test(error.message)) return error;
  return failure('limit', 'A value grew beyond the largest size that can be held in memory.');
}

function perform(order: Order): Answer {
  try {
    const task: Task = tasks[order.name as TaskName];
    return { value: task(order.input as never, contextOf(order)) };
  } catch (error) {
    return { fault: toFault(explain(error)) };
  }
}

/** Below this size a copy is quicker than a move, and the bytes may be part of a pool. */
const leastMoved = 64 * 1024;

function movable(answer: Answer): ArrayBuffer[] {
  const body = 'value' in answer ? (answer.value as { body?: unknown } | undefined)?.body : undefined;
  return body instanceof Uint8Array && body.length >= leastMoved ? [body.buffer as ArrayBuffer] : [];
}

main.on('message', (order: Order) => {
  if (!shared.claim(order.ticket)) return;
  ticket = order.ticket;
  const start = performance.now();
  const answer = perform(order);
  const map = 'fault' in answer ? shared.map : undefined;
  shared.map = undefined;
  main.postMessage({ ...answer, ticket, took: performance.now() - start, map } satisfies Report, movable(answer));
});

coreTypes(data.release);
main.postMessage('ready' satisfies Report);
