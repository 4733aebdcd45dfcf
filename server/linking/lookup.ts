import { failure } from '../model/issue.js';
import { extensionValue, objectOf, objectsOf, textOf, type JsonObject, type Resource } from '../model/json.js';
import { birthDay, contradicts, gradeOf, identifiersOf, nameText, type Grade } from './compare.js';
import { ask, type Question, type Upstream } from './upstream.js';

export type LookupMethod = 'search' | 'match';

export type Candidate = { readonly id: string; readonly grade: Grade };

export type Verdict =
  | { readonly outcome: 'LINKED'; readonly id: string }
  | { readonly outcome: 'NO_RESULTS' }
  | { readonly outcome: 'AMBIGUOUS' | 'UNCERTAIN'; readonly candidates: Candidate[]; readonly reason: string };

/** How far a lookup has come. Plain data, so that another process can go on with it. */
export type Trail = {
  /** Which of the questions is being answered. */
  question: number;
  pages: number;
  /** The ids of all patients seen, to compare with the total that the server gave. */
  seen: string[];
  total: number;
  partial: boolean;
  candidates: Candidate[];
  next?: string;
  /** When the server first said that `next` is not ready. */
  pollingSince?: number;
};

const pageSize = 100;
const maxPages = 20;
const longestWaitMs = 3_600_000;
const matchGrade = 'http://hl7.org/fhir/StructureDefinition/match-grade';

/** What to ask, in turn, until an answer holds a candidate. None if the patient says too little. */
export function questionsFor(wanted: Resource, method: LookupMethod): Question[] {
  if (method === 'match') {
    const body = { resourceType: 'Parameters', parameter: [{ name: 'resource', resource: wanted }] };
    return [{ url: 'Patient/$match', body }];
  }
  const escape = (text: string): string =>
    encodeURIComponent(text.replace(/[\\,|$]/g, '\\$&').replace(/\p{Surrogate}/gu, '\ufffd'));
  const identifiers = identifiersOf(wanted).map(({ system, value }) => `${escape(system)}%7C${escape(value)}`);
  // Only the first word: where a family name begins in "Ana García López" is a guess.
  const [word] = objectsOf(wanted.name).flatMap((name) => nameText(name).match(/\S+/) ?? []);
  const born = birthDay(wanted);
  return [
    ...(identifiers.length > 0 ? [`identifier=${identifiers.join(',')}`] : []),
    ...(word && born ? [`name=${escape(word)}&birthdate=${born}`] : []),
  ].map((query) => ({ url: `Patient?${query}&_count=${pageSize}` }));
}

/** Reads every page of the answer and judges it, or returns a trail to come back with when the server is ready. */
export async function lookUp(
  upstream: Upstream,
  { wanted, method, from }: { wanted: Resource; method: LookupMethod; from?: Trail },
  signal: AbortSignal,
): Promise<Verdict | { trail: Trail; afterMs: number }> {
  const questions = questionsFor(wanted, method);
  let trail = from ?? newTrail(0);
  for (let question; (question = questions[trail.question]);) {
    const polling = trail.pollingSince !== undefined;
    const answer = await ask(upstream, trail.next ? { url: trail.next } : question, polling, signal);
    if ('poll' in answer) {
      const { pollingSince = Date.now() } = trail;
      if (Date.now() - pollingSince > longestWaitMs) {
        throw failure('unavailable', 'The patient server has not finished its answer within an hour.');
      }
      return { trail: { ...trail, next: answer.poll, pollingSince }, afterMs: answer.afterMs };
    }
    trail = withPage(trail, answer.bundle, wanted, method);
    if (trail.next && trail.pages < maxPages) continue;
    const verdict = verdictOf(trail, method);
    if (verdict.outcome !== 'NO_RESULTS') return verdict;
    trail = newTrail(trail.question + 1);
  }
  return { outcome: 'NO_RESULTS' };
}

function newTrail(question: number): Trail {
  return { question, pages: 0, seen: [], total: 0, partial: false, candidates: [] };
}

function withPage(trail: Trail, bundle: Resource, wanted: Resource, method: LookupMethod): Trail {
  const seen = new Set(trail.seen);
  const candidates = [...trail.candidates];
  let { partial } = trail;
  for (const entry of objectsOf(bundle.entry)) {
    const [found, search] = [objectOf(entry.resource), objectOf(entry.search)];
    if (found?.resourceType === 'OperationOutcome') partial ||= objectsOf(found.issue).some(saysPartial);
    if (search?.mode === 'include' || search?.mode === 'outcome' || (found && found.resourceType !== 'Patient'))
      continue;
    const id = textOf(found?.id);
    if (!found || !id) partial = true;
    else if (!seen.has(id)) {
      seen.add(id);
      const grade = method === 'match' ? matchedGrade(wanted, found, search) : gradeOf(wanted, found);
      if (grade) candidates.push({ id, grade: isRetired(found) ? 'possible' : grade });
    }
  }
  return {
    question: trail.question,
    pages: trail.pages + 1,
    seen: [...seen],
    total: Math.max(trail.total, Number(bundle.total) || 0),
    partial,
    candidates,
    next: textOf(objectsOf(bundle.link).find(({ relation }) => relation === 'next')?.url),
  };
}

function saysPartial({ severity, code }: JsonObject): boolean {
  return severity === 'error' || severity === 'fatal' || code === 'incomplete' || code === 'too-costly';
}

/** A record that was merged into another, or put out of use. */
function isRetired(patient: JsonObject): boolean {
  return patient.active === false || objectsOf(patient.link).some(({ type }) => type === 'replaced-by');
}

function matchedGrade(wanted: Resource, found: JsonObject, search: JsonObject | undefined): Grade | undefined {
  const grade = extensionValue(search, matchGrade);
  if (grade === undefined) return gradeOf(wanted, found) ?? 'possible';
  if (grade === 'certainly-not') return undefined;
  if (grade === 'certain') return contradicts(wanted, found) ? 'probable' : 'certain';
  return grade === 'probable' ? grade : 'possible';
}

function verdictOf({ candidates, next, partial, seen, total }: Trail, method: LookupMethod): Verdict {
  // A patient index lists every faint likeness beside its match, while a search's candidates all share name and birth date.
  const rivals = method === 'match' ? candidates.filter(({ grade }) => grade !== 'possible') : candidates;
  const [only] = rivals;
  const whole = !next && !partial && seen.length >= total;
  if (whole && rivals.length === 1 && only?.grade === 'certain') return { outcome: 'LINKED', id: only.id };
  if (candidates.length > 1) return { outcome: 'AMBIGUOUS', candidates, reason: 'Several patients could be meant.' };
  if (!whole) return { outcome: 'UNCERTAIN', candidates, reason: 'The patient server gave only part of its answer.' };
  if (candidates.length === 0) return { outcome: 'NO_RESULTS' };
  return { outcome: 'UNCERTAIN', candidates, reason: 'One patient is alike, but not enough to be certain.' };
}
