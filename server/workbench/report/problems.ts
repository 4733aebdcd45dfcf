import { cursorExtension, fileExtension, textsNamed, type OutcomeIssue, type Parameter } from '../api/resources.js';
import type { Place } from '../work.js';
import { placeInParts } from './lineage.js';
import type { Side } from './side.js';

export const severities = ['error', 'warning', 'information'] as const;
export type Severity = (typeof severities)[number];

export interface Problem {
  readonly severity: Severity;
  readonly stage: 'Check' | 'Run' | 'Validation';
  /** Of FHIR's issue types, where the server gives one. */
  readonly code?: string;
  readonly message: string;
  /** Of a rule, or of text that cannot be read. */
  readonly place: Place | undefined;
  /** The values concerned, in a source or in the result. */
  readonly values: readonly Place[];
  /** Of the first value. */
  readonly path: string | undefined;
  readonly count: number;
}

function severityOf(code: string | undefined): Severity {
  return severities.find((severity) => severity === code) ?? 'error';
}

function about(path: string | undefined, side: Side | undefined): Pick<Problem, 'path' | 'values' | 'count'> {
  const value = side?.locate(path);
  return { path, values: value ? [value] : [], count: 1 };
}

function placeOf({ extension = [] }: OutcomeIssue): Place | undefined {
  const [file, cursor] = [fileExtension, cursorExtension].map(
    (wanted) => extension.find(({ url }) => url === wanted)?.valueString,
  );
  const [start, end] = cursor?.split(' - ').map(Number) ?? [];
  return file === undefined || start === undefined || end === undefined ? undefined : { file, start, end };
}

/** `side` is where the paths of the issues lead. */
export function problemsOfIssues(issues: readonly OutcomeIssue[], stage: Problem['stage'], side?: Side): Problem[] {
  return issues
    .filter((issue) => issue.details.text !== 'No issues.')
    .map((issue) => ({
      // The page validates unasked, so it is no fault of a map that its output cannot be validated.
      severity: stage === 'Validation' && isUnchecked(issue) ? 'information' : severityOf(issue.severity),
      stage,
      code: issue.code,
      message: issue.details.text,
      place: placeOf(issue),
      ...about(issue.expression?.[0], side),
    }));
}

function isUnchecked({ severity, code }: OutcomeIssue): boolean {
  return severity === 'warning' && code === 'not-supported';
}

export function problemOfWarning({ part }: Parameter, source: Side): Problem {
  return {
    severity: severityOf(textsNamed(part, 'severity')[0]),
    stage: 'Run',
    message: textsNamed(part, 'message')[0] ?? '',
    place: placeInParts(part),
    ...about(textsNamed(part, 'source')[0], source),
  };
}

/** Whether a later stage has found in the data what the checker found in the map. */
function repeats(later: Problem, checked: Problem): boolean {
  if (later.message === checked.message) return true;
  const [outer, inner] = [later.place, checked.place];
  const isSameKind = later.code === 'code-invalid' && checked.code === later.code && checked.severity === 'error';
  if (!isSameKind || !outer || inner?.file !== outer.file) return false;
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** The worst first. What a rule does for many values is one problem, and so is what two stages both find. */
export function summarise(problems: readonly Problem[]): Problem[] {
  const checked = problems.filter(({ stage }) => stage === 'Check');
  const alike = new Map<string, Problem[]>();
  for (const problem of problems) {
    if (problem.stage !== 'Check' && checked.some((one) => repeats(problem, one))) continue;
    const key = JSON.stringify([problem.message, problem.place]);
    if (!alike.get(key)?.push(problem)) alike.set(key, [problem]);
  }
  return [...alike.values()]
    .flatMap((all) => (all[0] ? [{ ...all[0], count: all.length, values: all.flatMap(({ values }) => values) }] : []))
    .sort((a, b) => severities.indexOf(a.severity) - severities.indexOf(b.severity));
}
