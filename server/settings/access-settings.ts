import { createHash } from 'node:crypto';
import { list, refuse, text, toggle, url } from './setting.js';

/** `inline` is the right to send a map or a model with a request. */
export const allRights = ['read', 'transform', 'inline', 'write'] as const;

export type Right = (typeof allRights)[number];

export interface ApiKey {
  /** Names the client in logs, and owns its jobs and links. */
  readonly name: string;
  readonly key: string;
  readonly rights: readonly Right[];
}

type ApiKeyInput = string | (Partial<ApiKey> & Pick<ApiKey, 'key'>);

// No message here quotes the value: a slip could put the secret in any of its places.
function readApiKey(given: unknown): ApiKey {
  const { name, key, rights = allRights } = typeof given === 'string' ? splitApiKey(given) : Object(given);
  if (typeof key !== 'string' || !/^[!-~]+$/.test(key) || (name !== undefined && !/^[\w.@-]+$/.test(name))) {
    refuse('KEY, NAME:KEY or NAME:KEY:RIGHTS');
  }
  if (!Array.isArray(rights) || !rights.every((right) => allRights.includes(right))) {
    refuse(`given rights among ${allRights.join(', ')}, as in NAME:KEY:read+transform`);
  }
  return { name: name ?? `key-${createHash('sha256').update(key).digest('hex').slice(0, 8)}`, key, rights };
}

function splitApiKey(written: string): { name?: string; key?: string; rights?: string[] } {
  const [name, key, ...rest] = written.split(':');
  return key === undefined ? { key: name } : { name, key, rights: rest.length ? rest.join(':').split('+') : undefined };
}

function readOrigin(given: unknown): string {
  const origin = String(given);
  if (origin === '*') return origin;
  return /^https?:\/\/[^/]+\/?$/i.test(origin) && URL.canParse(origin)
    ? new URL(origin).origin
    : refuse('an origin such as https://fhirpath-lab.com, or *', given);
}

/** Who gets in. */
export const accessSettings = {
  apiKey: list<ApiKey, ApiKeyInput>('NAME:KEY[:RIGHTS]', 'an API key; RIGHTS such as read+transform', readApiKey),
  jwksUrl: url('the key set that bearer tokens are checked against'),
  tokenIssuer: text('ISSUER', 'the issuer that a bearer token must name'),
  tokenAudience: text('AUDIENCE', 'the audience that a bearer token must name'),
  tokenAlgorithm: list('NAME', 'a signature algorithm to accept, in place of all asymmetric ones'),
  noAuth: toggle('serve a network address without credentials'),
  readOnly: toggle('refuse every change of stored definitions and packages'),
  noInlineMaps: toggle('refuse maps and models that are sent with a request'),
  corsOrigin: list('ORIGIN', 'a web origin that may call the server', readOrigin),
};
