import { SmelterError, type FailureKind } from '../model/issue.js';

/** A failure that only HTTP has, such as 410 or 412. */
export class HttpError extends SmelterError {
  constructor(
    readonly status: number,
    /** A code of FHIR's issue-type code system. */
    code: string,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super('usage', [{ severity: 'error', code, message }]);
  }
}

const statuses: Readonly<Record<FailureKind, number>> = {
  usage: 400,
  unreadable: 400,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  'unsupported-format': 415,
  failed: 422,
  limit: 422,
  unavailable: 503,
};

export function statusOf(error: SmelterError): number {
  if (error instanceof HttpError) return error.status;
  // Only a worker thread, which knows no HTTP, can see that a request holds a map.
  return error.kind === 'usage' && error.issues[0]?.code === 'forbidden' ? 403 : statuses[error.kind];
}
