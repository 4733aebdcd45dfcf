/** A stretch of text, as zero-based UTF-16 offsets. The end is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A place in a text. Lines and columns count from 1. */
export interface Location extends Span {
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  /** The line itself, without its line end. A very long line is cut to the part around the place. */
  readonly lineText: string;
  /** The column of the first character of `lineText`, where the line was cut. */
  readonly lineTextColumn?: number;
}

/** The rule of a map that an issue belongs to. */
export interface RuleReference {
  readonly map: string;
  readonly group: string;
  readonly rule?: string;
}

export interface Issue {
  readonly severity: 'error' | 'warning' | 'information';
  /** A code of FHIR's issue-type code system. */
  readonly code: string;
  /** May quote patient data, so it goes to the caller and never to a log. */
  readonly message: string;
  readonly location?: Location;
  /** The element concerned, such as `Patient.name[0].given[1]`. */
  readonly path?: string;
  readonly rule?: RuleReference;
}

/** Why a call failed. The server turns it into a status, and the command line into an exit code. */
export type FailureKind =
  | 'usage'
  | 'unreadable'
  | 'unsupported-format'
  | 'not-found'
  | 'conflict'
  | 'too-large'
  | 'failed'
  | 'limit'
  | 'unavailable';

/** Every failure that is not a bug in Smelter. */
export class SmelterError extends Error {
  override readonly name = 'SmelterError';

  constructor(
    readonly kind: FailureKind,
    readonly issues: readonly Issue[],
  ) {
    super(issues.map(describeIssue).join('\n'));
  }
}

const issueCodes: Readonly<Record<FailureKind, string>> = {
  usage: 'invalid',
  unreadable: 'structure',
  'unsupported-format': 'not-supported',
  'not-found': 'not-found',
  conflict: 'conflict',
  'too-large': 'too-long',
  failed: 'processing',
  limit: 'too-costly',
  unavailable: 'transient',
};

export type IssueDetails = Partial<Omit<Issue, 'severity' | 'message'>>;

export function failure(kind: FailureKind, message: string, details: IssueDetails = {}): SmelterError {
  return new SmelterError(kind, [{ severity: 'error', code: issueCodes[kind], message, ...details }]);
}

export function warning(message: string, details: IssueDetails = {}): Issue {
  return { severity: 'warning', code: 'processing', message, ...details };
}

/** An issue as a person reads it: where, what, the line with a marker, and the rule. */
export function describeIssue({ severity, message, location, path, rule }: Issue): string {
  const place = location ? `${location.file ? `${location.file}:` : ''}${location.line}:${location.column} ` : '';
  const lines = [`${place}${severity}: ${message}`];
  if (location) lines.push(...markLine(location));
  if (rule) lines.push(`  in map ${rule.map}, group ${rule.group}${rule.rule ? `, rule "${rule.rule}"` : ''}`);
  if (path) lines.push(`  at ${path}`);
  // A terminal would act on the control characters of a user's file.
  return lines.join('\n').replace(/[^\P{Cc}\t\n]/gu, '\uFFFD');
}

function markLine({ line, column, lineText, lineTextColumn = 1, start, end }: Location): string[] {
  const before = lineText.slice(0, column - lineTextColumn);
  const width = Math.max(1, Math.min(end - start, lineText.length - before.length));
  const gutter = ' '.repeat(String(line).length);
  return [`  ${line} | ${lineText}`, `  ${gutter} | ${before.replace(/[^\t]/g, ' ')}${'^'.repeat(width)}`];
}
