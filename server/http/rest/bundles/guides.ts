import { packageId } from '../../../catalog/packages/manifest.js';
import { failure } from '../../../model/issue.js';
import type { StoreTransaction } from '../../../store/store.js';
import type { BaseCall } from '../../call.js';
import { prepareGuide, type Prepared } from '../../packages/prepare.js';
import { guideOf } from '../../packages/routes.js';
import type { Answer } from '../exchange.js';
import type { BundleEntry } from './entry.js';

/** Downloads the package that an entry asks for by an ImplementationGuide. Nothing, if it asks for something else. */
export async function prepareEntry(call: BaseCall, entry: BundleEntry): Promise<Prepared | undefined> {
  const { method, path, resource } = entry;
  if (!/^(POST|PUT) \/ImplementationGuide(\/[^/$]+)?$/.test(`${method} ${path}`)) return undefined;
  call.require('write');
  if (resource?.resourceType === 'ImplementationGuide') return prepareGuide(call, resource);
  throw failure('usage', 'The entry needs an ImplementationGuide as its resource.', { code: 'required' });
}

export async function installEntry(call: BaseCall, store: StoreTransaction, prepared: Prepared): Promise<Answer> {
  const { packages, issues } = prepared;
  for (const { name, version, tarball } of packages) {
    await store.installPackage({ release: call.release, name, version }, tarball);
  }
  if (!packages[0]) return { status: 200, issues };
  const resource = guideOf(call, packages[0]);
  const location = `ImplementationGuide/${String(resource.id)}`;
  return { status: 201, resource, location, issues, packages: packages.map(packageId) };
}
