import { resolve } from 'node:path';
import { environmentSource, objectSource, resolveSettings } from '../../server/settings/resolve.js';
import { serverSettings } from '../../server/settings/settings.js';

const fromFile = (values) => resolveSettings(serverSettings, [objectSource(values, 'smelter.yaml', 'conf')]);
const fromVariables = (values) => resolveSettings(serverSettings, [environmentSource(values)]);

test('the defaults are loopback, 100 MB and 30 s', () => {
  expect(fromFile({})).toMatchObject({ host: '127.0.0.1', port: 8080, maxBodySize: 100 * 2 ** 20, maxRunTime: 30_000 });
});

test('a file may have units, either style of key, and paths from its own folder', () => {
  const values = { 'max-body-size': '1.5 kb', maxRunTime: 2, fhirVersion: 5, load: 'maps', package: ['a#1', 'b.tgz'] };
  expect(fromFile(values)).toMatchObject({
    maxBodySize: 1536,
    maxRunTime: 2000,
    fhirVersion: '5.0',
    load: [resolve('conf/maps')],
    package: ['a#1', resolve('conf/b.tgz')],
  });
});

test('a variable holds a list with commas, and an empty one is not set', () => {
  const values = { SMELTER_API_KEY: 'a:one, b:two:read+transform', SMELTER_READ_ONLY: 'yes', SMELTER_PORT: '' };
  expect(fromVariables(values)).toMatchObject({
    apiKey: [
      { name: 'a', key: 'one', rights: ['read', 'transform', 'inline', 'write'] },
      { name: 'b', key: 'two', rights: ['read', 'transform'] },
    ],
    readOnly: true,
    port: 8080,
  });
});

test.each([
  [{ readOnley: true }, 'Did you mean "readOnly"?'],
  [{ port: 70_000 }, '"port" in smelter.yaml must be a whole number from 0 to 65535, not 70000.'],
  [{ maxBodySize: '10 parsecs' }, 'must be a size such as'],
  [{ maxRunTime: 0 }, 'must be a time such as'],
  [{ maxUploadTime: '30d' }, 'must be at most 24d'],
  [{ corsOrigin: 'example.org' }, 'must be an origin'],
  [{ basePath: '/a/:b' }, 'must be a path'],
])('%j is refused', (values, message) => {
  expect(() => fromFile(values)).toThrow(message);
});

test('a wrong API key is refused without being quoted', () => {
  expect(() => fromVariables({ SMELTER_API_KEY: 'lab:read:s3cret' })).toThrow(/^(?!.*s3cret).*SMELTER_API_KEY must be/);
});
