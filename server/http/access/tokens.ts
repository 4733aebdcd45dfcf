import { createRemoteJWKSet, errors, jwtVerify, type JWTPayload } from 'jose';
import { failure } from '../../model/issue.js';
import type { ServerSettings } from '../../settings/settings.js';
import type { Client } from './client.js';
import { rightsOfScopes } from './scopes.js';

const asymmetric = ['RS', 'PS', 'ES'].flatMap((family) => [256, 384, 512].map((bits) => family + bits)).concat('EdDSA');

/** Gives the token's client, or the reason why the token is refused. */
export type TokenCheck = (token: string) => Promise<Client | string>;

export function tokenCheck(jwksUrl: string, settings: ServerSettings): TokenCheck {
  const keys = createRemoteJWKSet(new URL(jwksUrl));
  const rules = {
    issuer: settings.tokenIssuer,
    audience: settings.tokenAudience,
    algorithms: settings.tokenAlgorithm.length ? [...settings.tokenAlgorithm] : asymmetric,
    requiredClaims: ['exp'],
    clockTolerance: 5,
  };
  return async (token) => {
    try {
      return clientOf((await jwtVerify(token, keys, rules)).payload);
    } catch (error) {
      if (error instanceof errors.JOSEError && !isOfKeySet(error)) return error.message;
      throw failure('unavailable', 'The token cannot be checked, because the key set (--jwks-url) cannot be fetched.');
    }
  };
}

function isOfKeySet({ code }: errors.JOSEError): boolean {
  return [errors.JOSEError.code, errors.JWKSTimeout.code, errors.JWKSInvalid.code].includes(code);
}

function clientOf({ sub, client_id, azp, scope, scp }: JWTPayload): Client | string {
  const name = [sub, client_id, azp].find((claim) => typeof claim === 'string' && claim !== '');
  if (name === undefined) return 'it has no "sub" claim';
  const scopes = [scope, scp].flat().flatMap((claim) => (typeof claim === 'string' ? claim.split(' ') : []));
  return { id: `oauth:${String(name)}`, rights: rightsOfScopes(scopes) };
}
