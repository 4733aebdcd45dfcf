import { failure } from '../../model/issue.js';
import type { ServerSettings } from '../../settings/settings.js';
import type { Call } from '../call.js';
import { HttpError } from '../http-error.js';
import { hasCredentials } from './credentials.js';

const loopback = /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])(:\d+)?$/i;

/** Refuses settings that would leave the server more open than its operator can have meant. */
export function checkExposure(settings: ServerSettings): void {
  const { host, noAuth, jwksUrl, tokenIssuer, tokenAudience, tlsCert, tlsKey } = settings;
  const token = [jwksUrl, tokenIssuer, tokenAudience];
  if (token.some(Boolean) && !token.every(Boolean)) {
    throw failure('usage', 'Bearer tokens need all of --jwks-url, --token-issuer and --token-audience.');
  }
  if (!tlsCert !== !tlsKey) throw failure('usage', 'HTTPS needs both --tls-cert and --tls-key.');
  if (!loopback.test(host) && !hasCredentials(settings) && !noAuth) {
    const remedy = 'Give credentials with --api-key or --jwks-url, or say --no-auth.';
    throw failure('usage', `On ${host}, anyone on the network could use and change this server. ${remedy}`);
  }
}

/**
 * A server without credentials can be reached by any page in a browser on its machine: by a form or a script, which
 * shows in Origin, or under a name that the page's owner points to loopback, which shows in Host.
 */
export function browserGuard(settings: ServerSettings): (call: Call) => void {
  if (hasCredentials(settings)) return () => undefined;
  const published = settings.publicUrl ? new URL(settings.publicUrl) : undefined;
  const checksHost = loopback.test(settings.host);
  const origins = [...settings.corsOrigin, published?.origin];
  return ({ request: { headers } }) => {
    const { host = 'localhost', origin } = headers;
    if (checksHost && !loopback.test(host) && host.toLowerCase() !== published?.host) {
      throw new HttpError(403, 'forbidden', 'This server does not answer to that Host. Name it in --public-url.');
    }
    if (origin === undefined || origin.replace(/^https?:\/\//, '') === host) return;
    if (origins.includes(origin) || origins.includes('*')) return;
    throw new HttpError(
      403,
      'forbidden',
      'This server does not answer pages of that Origin. Name it in --cors-origin.',
    );
  };
}
