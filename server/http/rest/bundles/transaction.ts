import { setImmediate as nextTurn } from 'node:timers/promises';
import { failure, SmelterError, type Issue } from '../../../model/issue.js';
import type { JsonObject } from '../../../model/json.js';
import type { StoreTransaction } from '../../../store/store.js';
import type { BaseCall } from '../../call.js';
import type { Prepared } from '../../packages/prepare.js';
import { change } from '../base.js';
import type { Answer, Base, WriteRequest } from '../exchange.js';
import { findPlace, remove, save, type Place } from '../write.js';
import { readEntry, stepOf, type Step } from './entry.js';
import { installEntry, prepareEntry } from './guides.js';
import { resolveReferences } from './references.js';
import { replySizeGuard } from './reply-size.js';

/** A step, and where it stands in the Bundle. */
type Planned = (Step | { readonly effect: 'install'; readonly prepared: Prepared }) & {
  readonly at: number;
  readonly fullUrl?: string;
};

/** Reads every upload and package first, so that the store is locked only for the writing. */
export async function runTransaction(call: BaseCall, entries: readonly JsonObject[]): Promise<Answer[]> {
  const steps: Planned[] = [];
  for (const [at, entry] of entries.entries()) steps.push(await inEntry(at, () => plan(call, entry, at)));
  return change(call, (base) => apply(call, base, steps));
}

async function plan(call: BaseCall, json: JsonObject, at: number): Promise<Planned> {
  const entry = readEntry(call, json);
  const step = await stepOf(call, entry);
  if (step) return { ...step, at, fullUrl: entry.fullUrl };
  const prepared = await prepareEntry(call, entry);
  if (prepared) return { effect: 'install', prepared, at };
  const message = `${entry.method} ${entry.path} cannot be part of a transaction, which reads and changes definitions and installs packages. An operation can go in a batch.`;
  throw failure('usage', message, { code: 'not-supported' });
}

/** In FHIR's order, whatever the Bundle's: deletions, creations, updates, and then reads. */
async function apply(call: BaseCall, base: Base<StoreTransaction>, steps: readonly Planned[]): Promise<Answer[]> {
  const counted = replySizeGuard(call);
  const answers: Answer[] = [];
  const deleted = new Map<string, number>();
  for (const { at, request } of steps.filter((step) => step.effect === 'remove')) {
    const { head } = (answers[at] = await inEntry(at, () => remove(base, request)));
    const id = head?.id ?? request.id;
    if (id) deleted.set(`${request.kind}/${id}`, at);
  }
  for (const { at, prepared } of steps.filter((step) => step.effect === 'install')) {
    answers[at] = await inEntry(at, () => installEntry(call, base.store, prepared));
  }
  for (const { at, request, place, targets } of await placeAll(base, steps, deleted)) {
    answers[at] = await inEntry(at, async () => {
      await resolveReferences(base, request.upload.resource, targets);
      return save(base, request, place);
    });
  }
  for (const { at, request, answer } of steps.filter((step) => step.effect === 'read')) {
    answers[at] = await inEntry(at, async () => counted(await answer(base, request)));
  }
  return answers;
}

interface Placed {
  readonly at: number;
  readonly request: WriteRequest;
  readonly place: Place;
  /** `Type/id` by `fullUrl`, for all entries. */
  readonly targets: ReadonlyMap<string, string>;
}

/** Gives each upload its id. Those that name theirs come first, so that no other takes it. */
async function placeAll(
  base: Base,
  steps: readonly Planned[],
  deleted: ReadonlyMap<string, number>,
): Promise<Placed[]> {
  const claims = new Map<string, number>();
  const targets = new Map<string, string>();
  const placed: Record<WriteRequest['method'], Placed[]> = { POST: [], PUT: [] };
  const saves = steps.filter((step) => step.effect === 'save');
  const byChoice = ({ request }: (typeof saves)[number]): number => Number(request.id === undefined);
  for (const { at, request, fullUrl } of saves.sort((a, b) => byChoice(a) - byChoice(b))) {
    await inEntry(at, async () => {
      const place = await findPlace(base, request, (id) => claims.has(`${request.kind}/${id}`));
      const target = `${request.kind}/${place.id}`;
      const other = claims.get(target) ?? (request.id ? deleted.get(target) : undefined);
      if (!place.existing) {
        if (other !== undefined)
          throw failure(
            'usage',
            `Bundle.entry[${other}] changes ${target} too. A transaction may change a resource once.`,
          );
        claims.set(target, at);
      }
      if (fullUrl) targets.set(fullUrl, target);
      placed[request.method].push({ at, request, place, targets });
    });
  }
  return [...placed.POST, ...placed.PUT];
}

/** A failure keeps its status, and gains the entry's place. */
async function inEntry<T>(at: number, work: () => Promise<T>): Promise<T> {
  await nextTurn();
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    const entry = `Bundle.entry[${at}]`;
    const issues = error.issues.map((issue): Issue => ({
      ...issue,
      message: `${entry} failed, so nothing was changed. ${issue.message}`,
      path: issue.path?.replace(/^\w+/, `${entry}.resource`) ?? entry,
    }));
    throw Object.assign(error, { issues });
  }
}
