import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { PackageCache } from '../catalog/packages/cache.js';
import type { PackageReference } from '../catalog/packages/manifest.js';
import type { Package } from '../catalog/packages/package-folder.js';
import type { RuntimeSettings } from '../settings/settings.js';

type Place = Pick<RuntimeSettings, 'data' | 'maxPackageSize'>;

/**
 * The store holds the archives of installed packages, and each instance unpacks them into its data folder. Each has
 * a cache of its own, named by its digest, so that an upload never replaces a package that something else is reading.
 */
function cacheOf({ data, maxPackageSize }: Place, sha256: string): PackageCache {
  return new PackageCache(join(data, 'packages', sha256), maxPackageSize);
}

export async function unpackUpload(
  place: Place,
  archive: Uint8Array,
  expected: Partial<PackageReference>,
): Promise<Package> {
  const cache = cacheOf(place, createHash('sha256').update(archive).digest('hex'));
  try {
    return await cache.addArchive(archive, 'The archive', expected);
  } catch (error) {
    if (cache.list().length === 0) rmSync(cache.folder, { recursive: true, force: true });
    throw error;
  }
}

export async function openInstalled(
  place: Place,
  sha256: string,
  readArchive: () => Promise<Uint8Array>,
): Promise<Package> {
  const cache = cacheOf(place, sha256);
  const [unpacked] = cache.list();
  return unpacked ? cache.open(unpacked) : cache.addArchive(await readArchive(), 'The stored archive');
}
