import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { failure, SmelterError, warning, type Issue } from '../../model/issue.js';
import { PackageCache } from './cache.js';
import { chooseVersion, isExact } from './choose-version.js';
import { isCorePackage, isPackageName, packageId, parseReference, type PackageReference } from './manifest.js';
import { contentFolder, indexPackage, readManifest, type Package } from './package-folder.js';
import { Registry, type RegistryOptions } from './registry.js';

/** A string is a .tgz file or a folder if that exists, and else `name#version`. The other two never touch a path. */
export type PackageSource = string | PackageReference | PackageArchive;

/** The bytes of a .tgz. With a name or a version, an archive of another package is refused. */
export interface PackageArchive extends Partial<PackageReference> {
  readonly archive: Uint8Array;
}

export interface InstallOptions extends RegistryOptions {
  readonly cache?: string;
  readonly offline?: boolean;
  /** In bytes, unpacked. Default 2 GB. */
  readonly maxPackageSize?: number;
  /** Whether a folder is copied into the cache. Without it, the folder is read where it is. */
  readonly copyFolders?: boolean;
  /** Packages that the caller has already. A dependency that one of them meets is not installed. */
  readonly held?: readonly PackageReference[];
  readonly onIssue?: (issue: Issue) => void;
}

interface Installation {
  readonly cache: PackageCache;
  /** Absent when offline. */
  readonly registry: Registry | undefined;
  readonly options: InstallOptions;
}

/** Gives the packages that were asked for, and then their dependencies, each once. */
export async function installPackages(
  sources: readonly PackageSource[],
  options: InstallOptions = {},
): Promise<Package[]> {
  const registry = options.offline ? undefined : new Registry(options);
  const installation: Installation = {
    cache: new PackageCache(options.cache, options.maxPackageSize),
    registry,
    options,
  };
  const packages = new Map<string, Package>();
  for (const source of sources) {
    const installed = await install(source, installation);
    if (installed) packages.set(packageId(installed), installed);
  }
  const seen = new Set<string>();
  // A map visits what is added while it is walked.
  for (const dependent of packages.values()) {
    for (const file of dependent.skipped)
      options.onIssue?.(warning(`Skipped a file of ${packageId(dependent)}: ${file}`));
    for (const dependency of dependent.dependencies) {
      if (isCorePackage(dependency) || seen.has(packageId(dependency))) continue;
      seen.add(packageId(dependency));
      if (await chooseAmong([...packages.values(), ...(options.held ?? [])], dependency)) continue;
      const installed = await installDependency(dependency, dependent, installation);
      if (installed) packages.set(packageId(installed), installed);
    }
  }
  return [...packages.values()];
}

async function install(source: PackageSource, installation: Installation): Promise<Package | undefined> {
  const { cache, options } = installation;
  if (typeof source !== 'string') {
    if ('archive' in source) return cache.addArchive(source.archive, 'The archive', source);
    if (!isCorePackage(source)) return installByName(source, installation, isExact(source.version));
    options.onIssue?.({ severity: 'information', code: 'informational', message: `${source.name} is built in.` });
    return undefined;
  }
  const found = statSync(source, { throwIfNoEntry: false });
  if (found?.isDirectory()) return options.copyFolders ? cache.addFolder(source) : openFolder(source);
  if (found) return cache.addArchive(readFileSync(source), source);
  if (/\.(tgz|tar\.gz)$/i.test(source)) throw failure('usage', `Cannot read ${source}: there is no such file.`);
  return install(parseReference(source), installation);
}

function openFolder(root: string): Package {
  const folder = resolve(contentFolder(root));
  return { ...readManifest(folder), ...indexPackage(folder), folder };
}

async function installDependency(
  dependency: PackageReference,
  dependent: Package,
  installation: Installation,
): Promise<Package | undefined> {
  try {
    return await installByName(dependency, installation, true);
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    const message = `The dependency ${packageId(dependency)} of ${packageId(dependent)} is missing. ${reasonOf(error)}`;
    installation.options.onIssue?.(warning(message, { code: 'not-found' }));
    return undefined;
  }
}

/** A pattern that the user gave asks the registry first, since it may have a higher version than the cache. */
async function installByName(
  wanted: PackageReference,
  installation: Installation,
  cacheFirst: boolean,
): Promise<Package> {
  const { cache, registry, options } = installation;
  if (!isPackageName(wanted.name)) throw failure('usage', `"${wanted.name}" is not the name of a package.`);
  const cached = await chooseAmong(cache.list(), wanted);
  if (cached && (cacheFirst || !registry || cached.version === wanted.version)) return cache.open(cached);
  if (!registry)
    throw failure('not-found', `Smelter is offline, and ${packageId(wanted)} is not in the package cache.`);
  try {
    const offer = await registry.find(wanted);
    const { name, version } = offer;
    if (cache.list().some((one) => packageId(one) === packageId(offer))) return cache.open({ name, version });
    return await cache.addArchive(await registry.download(offer), `The download of ${packageId(offer)}`, offer);
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    if (!cached) throw failure(error.kind, `Cannot install ${packageId(wanted)}. ${reasonOf(error)}`);
    options.onIssue?.(warning(`Using ${packageId(cached)} from the cache. ${reasonOf(error)}`));
    return cache.open(cached);
  }
}

async function chooseAmong(
  held: readonly PackageReference[],
  wanted: PackageReference,
): Promise<PackageReference | undefined> {
  const { name } = wanted;
  const versions = held.filter((one) => one.name === name).map((one) => one.version);
  const version = await chooseVersion(wanted.version, versions);
  return version === undefined ? undefined : { name, version };
}

function reasonOf({ issues }: SmelterError): string {
  return issues.map(({ message }) => message).join(' ');
}
