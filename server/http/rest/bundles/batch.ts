import { setImmediate as nextTurn } from 'node:timers/promises';
import { SmelterError } from '../../../model/issue.js';
import type { JsonObject } from '../../../model/json.js';
import type { BaseCall } from '../../call.js';
import { statusOf } from '../../http-error.js';
import { baseOf, change } from '../base.js';
import type { Answer } from '../exchange.js';
import { findPlace, remove, save } from '../write.js';
import { readEntry, stepOf } from './entry.js';
import { callRoute } from './entry-call.js';
import { replySizeGuard } from './reply-size.js';

/** Runs the entries in their order, each as a request of its own, so an operation sees the uploads before it. */
export async function runBatch(call: BaseCall, entries: readonly JsonObject[]): Promise<Answer[]> {
  const counted = replySizeGuard(call);

  async function run(json: JsonObject): Promise<Answer> {
    const entry = readEntry(call, json);
    const step = await stepOf(call, entry);
    switch (step?.effect) {
      case undefined:
        return counted(await callRoute(call, entry));
      case 'read':
        return counted(await step.answer(await baseOf(call), step.request));
      case 'remove':
        return change(call, (base) => remove(base, step.request));
      case 'save':
        return change(call, async (base) => save(base, step.request, await findPlace(base, step.request)));
    }
  }

  const answers: Answer[] = [];
  for (const entry of entries) {
    // SQLite answers without leaving this turn of the event loop, so a long batch would hold up everything else.
    await nextTurn();
    if (call.aborted) break;
    answers.push(await run(entry).catch(failedAnswer));
  }
  return answers;
}

function failedAnswer(error: unknown): Answer {
  if (!(error instanceof SmelterError)) throw error;
  return { status: statusOf(error), issues: error.issues };
}
