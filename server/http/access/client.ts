import type { Right } from '../../settings/access-settings.js';
import type { ServerSettings } from '../../settings/settings.js';
import { HttpError } from '../http-error.js';

export interface Client {
  /** The same for every request of one client. It is logged, so it is no secret. */
  readonly id: string;
  readonly rights: readonly Right[];
}

/** The client of a request whose credential has not been checked. */
export const nobody: Client = { id: 'anonymous', rights: [] };

type Policy = Pick<ServerSettings, 'readOnly' | 'noInlineMaps'>;

export function mayInline({ rights }: Client, { noInlineMaps }: Policy): boolean {
  return !noInlineMaps && rights.includes('inline');
}

export function requireRight({ rights }: Client, right: Right, { readOnly }: Policy): void {
  if (!rights.includes(right)) {
    const challenge = { 'WWW-Authenticate': 'Bearer error="insufficient_scope"' };
    throw new HttpError(403, 'forbidden', `This needs the right "${right}", which your credential lacks.`, challenge);
  }
  if (right === 'write' && readOnly) {
    throw new HttpError(405, 'not-supported', 'This server is read-only (--read-only).', { Allow: 'GET, HEAD' });
  }
}
