import { guardedFetch, isAllowedUrl } from '../../catalog/fetch.js';
import { archiveOf } from '../../catalog/packages/cache.js';
import { installPackages, type PackageArchive } from '../../catalog/packages/install.js';
import { packageId, type PackageReference } from '../../catalog/packages/manifest.js';
import type { Package } from '../../catalog/packages/package-folder.js';
import { counted } from '../../model/counted.js';
import { failure, SmelterError, warning, type Issue } from '../../model/issue.js';
import { textOf, type JsonObject } from '../../model/json.js';
import { findRelease, type ServedRelease } from '../../model/release.js';
import { catalogOptionsOf, fetchHostsOf } from '../../settings/definition-settings.js';
import { unpackUpload } from '../../workers/installed-packages.js';
import type { Call } from '../call.js';

/** Packages that are downloaded and checked, and not yet stored. */
export interface Prepared {
  /** The one that was asked for, and then its dependencies. None for a core package, which is built in. */
  readonly packages: readonly (PackageReference & { readonly tarball: Uint8Array })[];
  /** What each holds, and what is missing. */
  readonly issues: readonly Issue[];
}

function summaryOf(installed: Package): Issue {
  const counts = new Map<string, number>();
  for (const { kind } of installed.files) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const kinds = Array.from(counts, ([kind, count]) => `${count} ${kind}`).join(', ');
  const message = `Installed ${packageId(installed)} with ${counted(installed.files.length, 'definition')}${kinds && `: ${kinds}`}.`;
  return { severity: 'information', code: 'informational', message };
}

function releaseWarnings(installed: Package, release: ServedRelease): Issue[] {
  const { fhirVersions } = installed;
  if (fhirVersions.length === 0 || fhirVersions.some((version) => findRelease(version) === release)) return [];
  return [warning(`${packageId(installed)} is for FHIR ${fhirVersions.join(', ')}, but this base is ${release}.`)];
}

export async function preparePackage(call: Call, source: PackageArchive | PackageReference): Promise<Prepared> {
  const { settings, definitions } = call.services;
  const issues: Issue[] = [];
  const first = 'archive' in source ? (await unpackUpload(settings, source.archive, source)).folder : source;
  // An uploaded package is in no cache and no registry, so what the base has is offered as dependencies.
  const held = (await definitions.fixed(call.release)).packages.list();
  const found = await installPackages([first], {
    ...catalogOptionsOf(settings),
    held,
    onIssue: (issue) => issues.push(issue),
  }).catch((error: unknown) => {
    // To a client, 404 would mean that the server has no such operation.
    throw error instanceof SmelterError && error.kind === 'not-found'
      ? new SmelterError('failed', error.issues)
      : error;
  });
  const packages = [];
  for (const one of found) packages.push({ name: one.name, version: one.version, tarball: await archiveOf(one) });
  if (found[0]) issues.push(...releaseWarnings(found[0], call.release));
  return { packages, issues: [...found.map(summaryOf), ...issues] };
}

/** The package that an ImplementationGuide names. Its `url` counts as a download only if it is that of an archive. */
export async function prepareGuide(call: Call, guide: JsonObject): Promise<Prepared> {
  const { settings } = call.services;
  const name = textOf(guide.packageId) ?? textOf(guide.name);
  if (!name) throw failure('usage', 'The ImplementationGuide must name its package in "packageId" or "name".');
  const version = textOf(guide.version);
  const url = textOf(guide.url) ?? '';
  const byName = (): Promise<Prepared> => preparePackage(call, { name, version: version ?? 'latest' });
  if (!/\.(tgz|tar\.gz)(\?|$)/i.test(url)) return byName();
  const hosts = fetchHostsOf(settings);
  if (isAllowedUrl(url, hosts)) {
    const { status, body } = await guardedFetch(url, {
      hosts,
      maxBytes: settings.maxPackageSize,
      timeoutMs: settings.maxUploadTime,
    });
    if (status !== 200) throw failure('failed', `The package cannot be downloaded: its server answered ${status}.`);
    return preparePackage(call, { archive: body, name, version });
  }
  const refusal = warning('The download URL was not used, because its host is not allowed (--fetch-host).', {
    code: 'forbidden',
  });
  const prepared = await byName().catch((error: unknown) => {
    throw error instanceof SmelterError ? new SmelterError('failed', [...error.issues, refusal]) : error;
  });
  return { ...prepared, issues: [...prepared.issues, refusal] };
}
