import { createHash } from 'node:crypto';
import { failure } from '../../model/issue.js';
import { allRights } from '../../settings/access-settings.js';
import type { ServerSettings } from '../../settings/settings.js';
import type { Call } from '../call.js';
import { HttpError } from '../http-error.js';
import { nobody, type Client } from './client.js';

export type Identify = (call: Call) => Client | Promise<Client>;

export function hasCredentials({ apiKey, jwksUrl }: ServerSettings): boolean {
  return apiKey.length > 0 || jwksUrl !== undefined;
}

/** Keys are compared by digest, so the time that a comparison takes tells nothing about them. */
function digest(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

function withoutScheme(header: string | undefined): string | undefined {
  return header?.replace(/^Bearer +/i, '') || undefined;
}

function unauthorized(message: string, challenge: string): HttpError {
  return new HttpError(401, 'login', message, { 'WWW-Authenticate': challenge });
}

/** Without credentials everyone has every right. A `customer-token` still keeps one customer's links from another's. */
function identifyOpenly(call: Call): Client {
  const token = withoutScheme(call.header('customer-token'));
  return { id: token ? `customer:${digest(token).slice(0, 32)}` : nobody.id, rights: allRights };
}

export async function identifier(settings: ServerSettings): Promise<Identify> {
  if (!hasCredentials(settings)) return identifyOpenly;
  const keys = new Map(settings.apiKey.map(({ name, key, rights }) => [digest(key), { id: name, rights }]));
  if (keys.size < settings.apiKey.length) throw failure('usage', 'Two of the API keys (--api-key) are the same.');
  const checkToken = settings.jwksUrl && (await import('./tokens.js')).tokenCheck(settings.jwksUrl, settings);
  return async (call) => {
    const secret = withoutScheme(
      call.header('customer-token') ?? call.header('x-api-key') ?? call.header('authorization'),
    );
    if (!secret) throw unauthorized('Send an API key or a token, as "Authorization: Bearer ...".', 'Bearer');
    const found = keys.get(digest(secret)) ?? (checkToken ? await checkToken(secret) : 'it is no known API key');
    if (typeof found !== 'string') return found;
    throw unauthorized(`The credential is refused: ${found}.`, 'Bearer error="invalid_token"');
  };
}
