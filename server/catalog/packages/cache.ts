import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { installedPath } from '../../model/installation.js';
import { failure, SmelterError } from '../../model/issue.js';
import { compareVersions } from '../version.js';
import { isPackageName, isPlainVersion, packageId, type PackageReference } from './manifest.js';
import { contentFolder, indexPackage, readManifest, type Package, type PackageIndex } from './package-folder.js';
import { unpack } from './unpack.js';

// Smelter's own files stand beside `package/`, where other tools do not look.
const indexFile = '.smelter-index-1.json';
const archiveFile = '.smelter-archive.tgz';
const digestFile = '.smelter-sha256';
const stagingPrefix = '.smelter-staging-';
const stagingLifeMs = 10 * 60_000;

/** `packages-cache/` in a checkout, and the folder that FHIR tools share when installed. */
function defaultCacheFolder(): string {
  const inCheckout = installedPath('packages-cache');
  return existsSync(inCheckout) ? inCheckout : join(homedir(), '.fhir', 'packages');
}

/** A folder of `name#version/package/`. Other processes use it too, so a package comes and goes by one rename. */
export class PackageCache {
  readonly folder: string;

  constructor(
    folder = defaultCacheFolder(),
    private readonly maxPackageSize = 2 * 2 ** 30,
  ) {
    this.folder = resolve(folder);
  }

  list(): PackageReference[] {
    return this.names()
      .map((id) => id.split('#'))
      .map(([name = '', version = '']) => ({ name, version }))
      .filter((one) => isPackageName(one.name) && isPlainVersion(one.version))
      .filter((one) => existsSync(join(this.pathOf(one), 'package', 'package.json')))
      .sort((a, b) => a.name.localeCompare(b.name, 'en') || compareVersions(a.version, b.version));
  }

  open(reference: PackageReference): Package {
    const folder = join(this.pathOf(reference), 'package');
    return { ...readManifest(folder), ...this.indexOf(reference), ...reference, folder };
  }

  /** Installs a .tgz, unless these very bytes are installed. `expected` refuses an archive of another package. */
  async addArchive(archive: Uint8Array, origin: string, expected?: Partial<PackageReference>): Promise<Package> {
    const digest = createHash('sha256').update(archive).digest('hex');
    const same = this.list().find((one) => readIfThere(join(this.pathOf(one), digestFile)) === digest);
    if (same) return this.open(checked(same, origin, expected));
    return this.add(origin, expected, async (staging) => {
      const unpacked = join(staging, 'unpacked');
      await unpack(archive, unpacked, origin, this.maxPackageSize);
      renameSync(contentFolder(unpacked, origin), join(staging, 'package'));
      rmSync(unpacked, { recursive: true, force: true });
      writeFileSync(join(staging, archiveFile), archive);
      writeFileSync(join(staging, digestFile), digest);
    });
  }

  async addFolder(root: string): Promise<Package> {
    const source = contentFolder(root);
    const filter = (path: string): boolean => path === source || !['node_modules', '.git'].includes(basename(path));
    return this.add(root, undefined, (staging) =>
      cp(source, join(staging, 'package'), { recursive: true, dereference: true, filter }),
    );
  }

  remove(reference: PackageReference): void {
    const doomed = this.newStagingPath();
    try {
      renameSync(this.pathOf(reference), doomed);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw this.writeFailure(error);
    }
    rmSync(doomed, { recursive: true, force: true });
  }

  /** Removes what a killed process left of an installation. */
  sweep(): void {
    for (const name of this.names().filter((one) => one.startsWith(stagingPrefix))) {
      const path = join(this.folder, name);
      const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
      if (age > stagingLifeMs) rmSync(path, { recursive: true, force: true });
    }
  }

  private async add(
    origin: string,
    expected: Partial<PackageReference> | undefined,
    fill: (staging: string) => Promise<void>,
  ): Promise<Package> {
    const staging = this.newStagingPath();
    const discard = (): void => rmSync(staging, { recursive: true, force: true });
    process.once('exit', discard);
    try {
      mkdirSync(staging, { recursive: true });
      this.sweep();
      await fill(staging);
      const { name, version } = checked(readManifest(join(staging, 'package'), origin), origin, expected);
      writeFileSync(join(staging, indexFile), JSON.stringify(indexPackage(join(staging, 'package'))));
      this.moveIn(staging, { name, version });
      return this.open({ name, version });
    } catch (error) {
      throw error instanceof SmelterError ? error : this.writeFailure(error);
    } finally {
      process.off('exit', discard);
      if (existsSync(staging)) discard();
    }
  }

  private moveIn(staging: string, reference: PackageReference): void {
    const target = this.pathOf(reference);
    const digest = readIfThere(join(staging, digestFile));
    // Another process may have installed the same archive meanwhile, and be reading it.
    const isThere = (): boolean => digest !== undefined && readIfThere(join(target, digestFile)) === digest;
    if (isThere()) return;
    if (existsSync(target)) this.remove(reference);
    try {
      renameSync(staging, target);
    } catch (error) {
      if (!isThere()) throw error;
    }
    // HL7's Java tools empty a cache that has no packages.ini.
    const ini = join(this.folder, 'packages.ini');
    if (!existsSync(ini)) writeFileSync(ini, '[cache]\nversion = 3\n');
  }

  private indexOf(reference: PackageReference): PackageIndex {
    const root = this.pathOf(reference);
    const kept = readIfThere(join(root, indexFile));
    if (kept) return JSON.parse(kept) as PackageIndex;
    const index = indexPackage(join(root, 'package'));
    try {
      const draft = join(root, `${indexFile}.${randomUUID()}`);
      writeFileSync(draft, JSON.stringify(index));
      renameSync(draft, join(root, indexFile));
    } catch {
      // A cache that is read-only still works, and is indexed at each start.
    }
    return index;
  }

  private names(): string[] {
    return statSync(this.folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(this.folder) : [];
  }

  private pathOf(reference: PackageReference): string {
    return join(this.folder, packageId(reference));
  }

  private newStagingPath(): string {
    return join(this.folder, stagingPrefix + randomUUID());
  }

  private writeFailure(error: unknown): SmelterError {
    const reason = (error as Error).message;
    return failure('failed', `Cannot write to the package cache ${this.folder}: ${reason}. Name another with --cache.`);
  }
}

/** A package as a .tgz: the one that it was installed from, or else one made of its folder. */
export async function archiveOf({ folder }: Package): Promise<Uint8Array> {
  const kept = join(dirname(folder), archiveFile);
  if (existsSync(kept)) return readFileSync(kept);
  const { create } = await import('tar');
  return buffer(
    create({ cwd: folder, prefix: 'package', gzip: true, portable: true, follow: true }, readdirSync(folder)),
  );
}

function checked(found: PackageReference, origin: string, expected: Partial<PackageReference> = {}): PackageReference {
  const wanted = packageId({ name: expected.name ?? found.name, version: expected.version ?? found.version });
  if (wanted === packageId(found)) return found;
  throw failure('unreadable', `${origin} holds the package ${packageId(found)}, and not ${wanted}.`);
}

function readIfThere(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}
