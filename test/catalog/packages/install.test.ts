import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { openCatalog } from '../../../server/catalog/open-catalog.js';
import { archiveOf } from '../../../server/catalog/packages/cache.js';
import { installPackages } from '../../../server/catalog/packages/install.js';
import { packageId } from '../../../server/catalog/packages/manifest.js';
import { conceptMap, folderOf, serve } from '../fixtures.js';
import { archiveOfPackage, packageEntries, registryOf, tarOf } from './fixtures.js';

/** Offline unless a registry is given, so that no test can reach the public one. */
async function install(sources, { registry, cache = folderOf(), ...options } = {}) {
  const warnings = [];
  const onIssue = ({ message }) => warnings.push(message);
  const packages = await installPackages(sources, {
    cache,
    registry: registry?.url,
    offline: !registry,
    onIssue,
    ...options,
  });
  return { packages, ids: packages.map(packageId), warnings, cache };
}

describe('from a registry', () => {
  test('dependencies come once each, circles included, and a core package is built in', async () => {
    const registry = await registryOf({
      'a#1.0.0': { b: '1.0.0', c: '1.0.x', 'hl7.fhir.r4.core': '4.0.1' },
      'b#1.0.0': { 'old@npm:c': '1.0.2', a: '1.0.0' },
      'c#1.0.2': {},
      'c#1.1.0': {},
    });
    const { ids, warnings, cache } = await install(['a#1.0.0'], { registry });
    expect([ids, warnings]).toEqual([['a#1.0.0', 'b#1.0.0', 'c#1.0.2'], []]);
    expect(registry.downloads()).toEqual(['/a/1.0.0', '/b/1.0.0', '/c/1.0.2']);
    expect(readdirSync(cache)).toEqual([...ids, 'packages.ini']);
    expect(readdirSync(join(cache, 'a#1.0.0', 'package'))).toEqual(['ConceptMap-a.json', 'package.json']);
  });

  test.each([
    ['a', '1.9.0'],
    ['a#latest', '1.9.0'],
    ['a#1.x', '1.10.0'],
    ['a@^1.2.0', '1.10.0'],
    ['a#1.9', '1.9.0'],
    ['a#2.x', '2.0.0-ballot'],
  ])('%s is %s', async (wanted, version) => {
    const registry = await registryOf({ 'a#1.9.0': {}, 'a#1.10.0': {}, 'a#1.11.0-ballot': {}, 'a#2.0.0-ballot': {} });
    expect((await install([wanted], { registry })).ids).toEqual([`a#${version}`]);
  });

  test('a missing package fails, and a missing dependency is a warning that names it', async () => {
    const registry = await registryOf({ 'a#1.0.0': { gone: '2.0.0', '../up': '1.0.0' } });
    await expect(install(['a#3.0.0'], { registry })).rejects.toThrow('no version 3.0.0 of a. It has 1.0.0');
    const { ids, warnings } = await install(['a#1.0.0'], { registry });
    expect(ids).toEqual(['a#1.0.0']);
    expect(warnings).toEqual([
      expect.stringContaining('gone#2.0.0 of a#1.0.0 is missing'),
      expect.stringContaining('not the name of a package'),
    ]);
  });

  test('what is in the cache needs no request, and offline makes none', async () => {
    const registry = await registryOf({ 'a#1.0.0': { b: '1.x' }, 'b#1.0.0': {}, 'c#1.0.0': {} });
    const { cache } = await install(['a#1.0.0'], { registry });
    registry.requests.length = 0;
    expect((await install(['a#1.0.0'], { registry, cache })).ids).toEqual(['a#1.0.0', 'b#1.0.0']);
    expect((await install(['a'], { registry, cache, offline: true })).ids).toEqual(['a#1.0.0', 'b#1.0.0']);
    await expect(install(['c#1.0.0'], { registry, cache, offline: true })).rejects.toThrow('offline');
    expect(registry.requests).toEqual([]);
  });

  test('a download is tried again, and its progress is reported', async () => {
    let tries = 0;
    const registry = await registryOf({ 'a#1.0.0': {} }, (archive, response) =>
      ++tries < 2 ? response.writeHead(503).end() : response.end(archive),
    );
    const onProgress = jest.fn();
    const { length } = archiveOfPackage('a#1.0.0');
    expect((await install(['a#1.0.0'], { registry, onProgress })).ids).toEqual(['a#1.0.0']);
    expect(onProgress).toHaveBeenLastCalledWith({ package: 'a#1.0.0', received: length, total: length, done: true });
  });

  test.each([
    ['corrupt', (_, response) => response.end(archiveOfPackage('a#1.0.0', { x: '1' })), 'does not match its checksum'],
    ['cut off', (archive, response) => response.write(archive.subarray(0, 50), () => response.destroy()), 'failed'],
  ])('a download that is %s leaves nothing behind', async (_, send, message) => {
    const [registry, cache] = [await registryOf({ 'a#1.0.0': {} }, send), folderOf()];
    await expect(install(['a#1.0.0'], { registry, cache })).rejects.toThrow(message);
    expect([registry.downloads().length, readdirSync(cache)]).toEqual([3, []]);
  });

  test('a silent registry is waited for once, however many dependencies there are', async () => {
    const registry = await serve(() => undefined);
    const archive = archiveOfPackage('a#1.0.0', { b: '1.0.0', c: '1.0.0' });
    const { warnings } = await install([{ archive }], { registry, timeoutMs: 50 });
    expect(warnings).toEqual(['b', 'c'].map((name) => expect.stringMatching(`${name}#1.0.0 .* no answer`)));
    expect(registry.requests).not.toContain('/c');
  });
});

describe('from an archive', () => {
  const withEntry = (entry) => archiveOfPackage('a#1.0.0', {}, entry);
  test.each([
    ['leaves its folder', withEntry({ path: 'package/../../../escaped.json', content: '{}' })],
    ['leaves its folder', withEntry({ path: 'package\\..\\..\\escaped.json', content: '{}' })],
    ['is a link', withEntry({ path: 'package/link', type: 'SymbolicLink', linkpath: 'package.json' })],
    ['is a link', withEntry({ path: 'package/link', type: 'Link', linkpath: 'package/package.json' })],
    ['unpacks to more than', withEntry({ path: 'package/big.json', content: Buffer.alloc(200_000) })],
    ['not a whole gzip file', archiveOfPackage('a#1.0.0').subarray(0, -6)],
    ['not a whole gzip file', Buffer.from('<html>')],
    ['tar archive is damaged', gzipSync(tarOf(packageEntries('a#1.0.0')).subarray(0, 1560))],
    ['has no package/package.json', gzipSync(tarOf([{ path: 'readme', content: 'x' }]))],
    ['needs a name', archiveOfPackage('../a#1.0.0')],
    ['needs a version', archiveOfPackage('a#1/../..')],
    ['holds the package b#1.0.0, and not a#1.0.0', archiveOfPackage('b#1.0.0')],
  ])('one is refused whole: %s', async (message, archive) => {
    const outer = folderOf();
    const cache = join(outer, 'cache');
    await expect(install([{ archive, name: 'a' }], { cache, maxPackageSize: 100_000 })).rejects.toThrow(message);
    expect(readdirSync(outer, { recursive: true })).toEqual(['cache']);
  });

  test('a rebuilt archive takes the place of the one with its name and version', async () => {
    const { cache } = await install([{ archive: archiveOfPackage('a#1.0.0') }]);
    const archive = withEntry({ path: 'package/more.json', content: conceptMap('http://example.org/more') });
    const [rebuilt] = (await install([{ archive }], { cache })).packages;
    expect([rebuilt.files.length, archive.equals(await archiveOf(rebuilt))]).toEqual([2, true]);
  });

  test('installations of one archive may run at once', async () => {
    const [cache, archive] = [folderOf(), archiveOfPackage('a#1.0.0')];
    await Promise.all([1, 2, 3].map(() => install([{ archive }], { cache })));
    expect(readdirSync(cache)).toEqual(['a#1.0.0', 'packages.ini']);
  });

  test('packages that are given together meet each other, in any order', async () => {
    const files = folderOf({
      'a.tgz': archiveOfPackage('a#1.0.0', { b: '2.x' }),
      'b/package.json': { name: 'b', version: '2.1.0' },
    });
    const { ids, warnings } = await install([join(files, 'a.tgz'), join(files, 'b')]);
    expect([ids, warnings]).toEqual([['a#1.0.0', 'b#2.1.0'], []]);
  });
});

describe('in a catalog', () => {
  test("another tool's package is read though its index is stale, and a broken file is named", async () => {
    const cache = folderOf({
      'a#current/package/package.json': { name: 'a', version: '0.1.0' },
      'a#current/package/.index.json': {
        files: [{ filename: 'gone.json', ...conceptMap('http://example.org/gone', '1') }],
      },
      'a#current/package/new.json': `\uFEFF${JSON.stringify(conceptMap('http://example.org/new'))}`,
      'a#current/package/broken.json': '{',
    });
    const { packages, warnings } = await install(['a#current'], { cache });
    expect(packages[0].files.map(({ url }) => url)).toEqual(['http://example.org/new']);
    expect(warnings).toEqual([expect.stringContaining('broken.json')]);
    expect((await install([{ archive: await archiveOf(packages[0]) }])).ids).toEqual(['a#0.1.0']);
  });

  test('packages come and go while it is open, and their files are read on first use', async () => {
    const cache = folderOf();
    const first = { archive: archiveOfPackage('a#1.0.0') };
    const { catalog, packages } = await openCatalog({ release: '4.0', packages: [first], cache, offline: true });
    const found = () => catalog.find('ConceptMap', 'http://example.org/a');
    packages.add((await install([{ archive: archiveOfPackage('a#2.0.0') }], { cache })).packages[0]);
    expect(found().resource().version).toBe('2.0.0');
    const { revision } = catalog;
    packages.remove('a#2.0.0');
    expect([found().version, catalog.revision > revision]).toEqual(['1.0.0', true]);
    rmSync(join(cache, 'a#1.0.0'), { recursive: true });
    expect(() => found().resource()).toThrow('Install a#1.0.0 again');
  });
});
