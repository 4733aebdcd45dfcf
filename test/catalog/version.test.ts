import fc from 'fast-check';
import semver from 'semver';
import { compareVersions } from '../../server/catalog/version.js';

test.each([
  [['1.0.0-ballot', '1.0.0-ballot2', '1.0.0-ballot10', '1.0.0', '1.9.0', '1.10.0']],
  [[undefined, '1', '1.1', '2-draft', '2', 'v3', '10']],
  [['2023-12-31', '2024-03-01', '2024-11-01']],
  [['20190601', '20240101']],
])('orders %j', (ascending) => {
  const sorted = ascending
    .map((version) => ({ version }))
    .reverse()
    .sort((a, b) => compareVersions(a.version, b.version));
  expect(sorted.map(({ version }) => version)).toEqual(ascending);
});

test('agrees with semver on versions that are semver', () => {
  const label = fc.array(fc.constantFrom('alpha', 'beta', 'rc', '1', '2', '11'), { maxLength: 3 });
  const version = fc
    .tuple(fc.nat(11), fc.nat(1), fc.nat(1), label)
    .map(([major, minor, patch, parts]) => `${major}.${minor}.${patch}${parts.length ? `-${parts.join('.')}` : ''}`);
  fc.assert(
    fc.property(version, version, (a, b) => Math.sign(compareVersions(a, b)) === semver.compare(a, b)),
    { seed: 1, numRuns: 3000 },
  );
});
