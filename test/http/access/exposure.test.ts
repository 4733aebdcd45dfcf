import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkExposure } from '../../../server/http/access/exposure.js';
import { objectSource, resolveSettings } from '../../../server/settings/resolve.js';
import { serverSettings } from '../../../server/settings/settings.js';
import { problemOf } from '../requests.js';
import { spawnTestServer, temporaryFolder } from '../test-server.js';

const check = (options) => () => checkExposure(resolveSettings(serverSettings, [objectSource(options, 'a test')]));
const selfOf = ({ body }) => body.link[0].url.split('/fhir/')[0];
const forwarded = { 'X-Forwarded-Host': 'front.example.org', 'X-Forwarded-Proto': 'https' };

test('a network address needs credentials or --no-auth, and half a setting is refused', () => {
  expect(check({ host: '0.0.0.0' })).toThrow('--no-auth');
  expect(check({ host: '0.0.0.0', noAuth: true })).not.toThrow();
  expect(check({ host: '0.0.0.0', apiKey: ['secret'] })).not.toThrow();
  expect(check({ jwksUrl: 'https://login.example.org' })).toThrow('--token-audience');
  expect(check({ tlsCert: 'cert.pem' })).toThrow('--tls-key');
});

describe('without credentials', () => {
  let server;
  beforeAll(async () => (server = await spawnTestServer(['--cors-origin', 'https://lab.example.org'])));
  const get = (headers) => server.http.get('/fhir/StructureMap').set(headers);

  test.each(['evil.example.org', 'localhost.example.org', '127.0.0.1.example.org'])(
    'the Host %s is refused',
    async (Host) => {
      expect(problemOf(await get({ Host }))).toMatch(/^403 .*--public-url/);
    },
  );

  test.each(['https://evil.example.org', 'http://localhost:1', 'null'])('the Origin %s is refused', async (Origin) => {
    expect(problemOf(await get({ Origin }))).toMatch(/^403 .*--cors-origin/);
  });

  test('its own pages and those of --cors-origin are answered', async () => {
    await get({ Origin: server.url }).expect(200);
    await get({ Host: 'localhost:8080' }).expect(200);
    const { headers } = await get({ Origin: 'https://lab.example.org' }).expect(200);
    expect(headers['access-control-allow-origin']).toBe('https://lab.example.org');
    expect(headers['access-control-expose-headers']).toContain('X-Smelter-Warnings');
  });

  test('forwarding headers are not believed', async () => {
    expect(selfOf(await get(forwarded))).toBe(server.url);
  });
});

test('behind a trusted proxy, links and the request rate follow the forwarding headers', async () => {
  const { http } = await spawnTestServer(['--trust-proxy', 'loopback', '--max-request-rate', '1']);
  const from = (address: string) => http.get('/fhir/StructureMap').set({ ...forwarded, 'X-Forwarded-For': address });
  expect(selfOf(await from('192.0.2.1'))).toBe('https://front.example.org');
  const refused = await from('192.0.2.1');
  expect(problemOf(refused)).toMatch(/^429 .*--max-request-rate/);
  expect(Number(refused.headers['retry-after'])).toBeGreaterThan(0);
  await from('192.0.2.2').expect(200);
});

const folder = temporaryFolder();
const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
const request = 'req -x509 -nodes -newkey rsa:2048 -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1';
const hasCertificate = spawnSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key]).status === 0;

(hasCertificate ? test : test.skip)('HTTPS is served, with links to --public-url (needs openssl)', async () => {
  const publicUrl = 'https://front.example.org/smelter';
  const { url, http } = await spawnTestServer(['--tls-cert', cert, '--tls-key', key, '--public-url', publicUrl]);
  expect(url).toMatch(/^https:/);
  expect(selfOf(await http.get('/fhir/StructureMap').ca(readFileSync(cert)))).toBe(publicUrl);
  await expect(spawnTestServer(['--tls-cert', cert, '--tls-key', cert])).rejects.toThrow(/code 2: .*--tls-key/);
});
