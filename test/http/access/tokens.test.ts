import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { rightsOfScopes } from '../../../server/http/access/scopes.js';
import { listen } from '../../jobs/loopback.js';
import { problemOf } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

const claims = { iss: 'https://login.example.org', aud: 'smelter', sub: 'lab', scope: 'system/*.read', exp: 2 ** 32 };

let server, keySet, own;
beforeAll(async () => {
  own = await generateKeyPair('ES256');
  const keys = [await exportJWK(own.publicKey)];
  keySet = await listen((_, __, response) => response.end(JSON.stringify({ keys })));
  server = await spawnTestServer([
    '--jwks-url',
    keySet.url,
    '--token-issuer',
    claims.iss,
    '--token-audience',
    claims.aud,
  ]);
});

const sign = (changes = {}, key = own.privateKey, alg = 'ES256') =>
  new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg }).sign(key);
const search = (token: string) => server.http.get('/fhir/StructureMap').auth(token, { type: 'bearer' });

test('a token waits for its key set, and then has the rights of its scopes', async () => {
  keySet.down = true;
  const waiting = await search(await sign());
  expect([problemOf(waiting), waiting.headers['retry-after']]).toEqual([expect.stringMatching(/^503 .*key set/), '1']);
  keySet.down = false;
  await search(await sign()).expect(200);
  await search(await sign({ scope: undefined, scp: ['system/StructureMap.rs'] })).expect(200);
  expect(problemOf(await search(await sign({ scope: 'patient/*.read' })))).toMatch(/^403 /);
});

test.each([
  ['another issuer', () => sign({ iss: 'https://other.example.org' }), /"iss"/],
  ['another audience', () => sign({ aud: 'other' }), /"aud"/],
  ['a past expiry', () => sign({ exp: 1 }), /"exp"/],
  ['no expiry', () => sign({ exp: undefined }), /"exp"/],
  ['no subject', () => sign({ sub: undefined }), /"sub"/],
  ['another key', async () => sign({}, (await generateKeyPair('ES256')).privateKey), /signature/],
  ['a shared secret', () => sign({}, Uint8Array.from({ length: 32 }), 'HS256'), /"alg"/],
  ['no signature', () => new UnsecuredJWT(claims).encode(), /"alg"/],
])('a token with %s is refused', async (_, token, reason) => {
  const problem = problemOf(await search(await token()));
  expect(problem).toMatch(/^401 /);
  expect(problem).toMatch(reason);
});

test.each([
  ['system/*.read', 'read'],
  ['system/StructureMap.write', 'inline write'],
  ['system/*.*', 'read transform inline write'],
  ['system/*.rs system/*.cud', 'read transform inline write'],
  ['system/StructureMap.transform', 'transform'],
  ['system/*.transform system/*.inline', 'transform inline'],
  ['system/*.c system/Patient.* user/*.* system/*.rs?url=x system/*.ti', ''],
])('the scopes %s give "%s"', (scopes, rights) => {
  expect(rightsOfScopes(scopes.split(' ')).join(' ')).toBe(rights);
});
