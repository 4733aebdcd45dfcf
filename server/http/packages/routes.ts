import { archiveOf } from '../../catalog/packages/cache.js';
import { packageId, type PackageReference } from '../../catalog/packages/manifest.js';
import type { Package } from '../../catalog/packages/package-folder.js';
import { failure } from '../../model/issue.js';
import type { Resource } from '../../model/json.js';
import { releaseFacts } from '../../model/release.js';
import type { BaseCall } from '../call.js';
import { HttpError } from '../http-error.js';
import { operationRequest } from '../operations/operation-request.js';
import { outcomeReply, type Reply } from '../reply.js';
import type { BaseRoute } from '../route.js';
import { install } from './install.js';
import { prepareGuide } from './prepare.js';

function idOf({ name, version }: PackageReference): string {
  return `${name}-${version}`.replace(/[^A-Za-z0-9.-]/g, '-');
}

/** A package appears as an ImplementationGuide, as in Matchbox. */
export function guideOf(call: BaseCall, reference: PackageReference): Resource {
  const { name, version } = reference;
  const id = idOf(reference);
  return {
    resourceType: 'ImplementationGuide',
    id,
    url: `${call.baseUrl}/ImplementationGuide/${id}`,
    version,
    name,
    status: 'active',
    packageId: name,
    fhirVersion: [releaseFacts[call.release].version],
  };
}

async function packagesOf({ services, release }: BaseCall): Promise<Package[]> {
  return (await services.definitions.fixed(release)).packages.list();
}

async function packageWithId(call: BaseCall): Promise<Package> {
  const found = (await packagesOf(call)).find((one) => idOf(one) === call.params.id);
  if (found) return found;
  throw failure('not-found', `There is no package with the id "${call.params.id}". An id is NAME-VERSION.`);
}

async function search(call: BaseCall): Promise<Reply> {
  const fits = (parameter: string, value: string): boolean =>
    call.query.getAll(parameter).every((wanted) => wanted.split(',').includes(value));
  const found = (await packagesOf(call)).filter((one) => fits('name', one.name) && fits('version', one.version));
  const entry = found
    .map((one) => guideOf(call, one))
    .map((resource) => ({ fullUrl: resource.url, resource, search: { mode: 'match' } }));
  const link = [{ relation: 'self', url: `${call.baseUrl}/ImplementationGuide` }];
  const bundle = { resourceType: 'Bundle', type: 'searchset', total: entry.length, link };
  return { resource: entry.length ? { ...bundle, entry } : bundle };
}

async function read(call: BaseCall): Promise<Reply> {
  const found = await packageWithId(call);
  if (!call.header('accept')?.includes('gzip')) return { resource: guideOf(call, found) };
  const headers = {
    'Content-Type': 'application/gzip',
    'Content-Disposition': `attachment; filename="${idOf(found)}.tgz"`,
  };
  return { body: await archiveOf(found), headers };
}

async function create(call: BaseCall): Promise<Reply> {
  const prepared = await prepareGuide(call, await call.run('readGuide', await operationRequest(call)));
  await install(call, prepared);
  const [installed] = prepared.packages;
  if (!installed) return outcomeReply(prepared.issues);
  const resource = guideOf(call, installed);
  const reply = call.prefer('return') === 'OperationOutcome' ? outcomeReply(prepared.issues) : { resource };
  const warnings = prepared.issues.filter(({ severity }) => severity === 'warning').length;
  const headers = { Location: String(resource.url), 'X-Smelter-Warnings': warnings ? String(warnings) : undefined };
  return { ...reply, status: 201, headers };
}

async function remove(call: BaseCall): Promise<Reply> {
  const { store } = call.services;
  const { release } = call;
  // The store is asked first, so that even a package that can no longer be unpacked can be removed.
  const stored = (await store.packages.list(release)).find((one) => idOf(one) === call.params.id);
  if (!stored) {
    const message = `${packageId(await packageWithId(call))} comes from --package, so it cannot be removed here.`;
    throw new HttpError(405, 'not-supported', message, { Allow: 'GET' });
  }
  call.audit({ packages: [packageId(stored)] });
  await store.write((transaction) => transaction.removePackage(stored));
  return outcomeReply([{ severity: 'information', code: 'informational', message: `Removed ${packageId(stored)}.` }]);
}

const type = '/ImplementationGuide';
const instance = `${type}/:id`;
const installing = {
  summary: 'Installs the package that an ImplementationGuide names.',
  right: 'write',
  audit: 'install-package',
  handle: create,
} as const;

export const packageRoutes: readonly BaseRoute[] = [
  { method: 'GET', path: type, summary: 'Lists the packages.', right: 'read', handle: search },
  { method: 'POST', path: type, ...installing },
  { method: 'PUT', path: type, ...installing },
  { method: 'PUT', path: instance, ...installing },
  {
    method: 'GET',
    path: instance,
    summary: 'Reads a package, or as application/gzip its file.',
    right: 'read',
    handle: read,
  },
  {
    method: 'DELETE',
    path: instance,
    summary: 'Removes a package.',
    right: 'write',
    audit: 'remove-package',
    handle: remove,
  },
];
