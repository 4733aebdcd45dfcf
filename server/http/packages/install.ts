import { packageId } from '../../catalog/packages/manifest.js';
import type { Call } from '../call.js';
import type { Prepared } from './prepare.js';

/** Stores a package and its dependencies, all or none. Every instance sees them on its next request. */
export async function install(call: Call, { packages }: Prepared): Promise<void> {
  call.audit({ packages: packages.map(packageId) });
  await call.services.store.write(async (transaction) => {
    for (const { name, version, tarball } of packages) {
      await transaction.installPackage({ release: call.release, name, version }, tarball);
    }
  });
}
