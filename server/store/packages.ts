import { createHash } from 'node:crypto';
import type { ServedRelease } from '../model/release.js';
import { heldAt } from './lifetime.js';
import type { Database } from './tables.js';

export interface PackageName {
  readonly release: ServedRelease;
  readonly name: string;
  readonly version: string;
}

export interface InstalledPackage extends PackageName {
  /** The number of the change that installed it. */
  readonly sequence: number;
  /** Of its .tgz, in hex. */
  readonly sha256: string;
  readonly installed: string;
}

export interface Packages {
  /** In the order of their installation, as of a sequence number or now. */
  list(release: ServedRelease, asOf?: number): Promise<InstalledPackage[]>;
  /** The .tgz of a package that is or was installed. */
  tarball(sha256: string): Promise<Buffer>;
}

export interface PackageChanges {
  /** Takes the place of one with the same name and version. The same file again changes nothing. */
  installPackage(name: PackageName, tarball: Uint8Array): Promise<InstalledPackage>;
  /** Says whether it was installed. */
  removePackage(name: PackageName): Promise<boolean>;
}

export function packagesIn(db: Database): Packages {
  return {
    list: (release, asOf) =>
      db
        .selectFrom('packages')
        .select(['sequence', 'release', 'name', 'version', 'sha256', 'installed'])
        .where('release', '=', release)
        .where(heldAt(asOf))
        .orderBy('sequence')
        .execute(),
    async tarball(sha256) {
      const query = db.selectFrom('package_files').select('tarball').where('sha256', '=', sha256);
      return (await query.executeTakeFirstOrThrow()).tarball;
    },
  };
}

export function packageChanges(db: Database, nextSequence: () => Promise<number>): PackageChanges {
  const find = async ({ release, name, version }: PackageName): Promise<InstalledPackage | undefined> =>
    (await packagesIn(db).list(release)).find((one) => one.name === name && one.version === version);
  const end = async ({ sequence }: InstalledPackage, ended: number): Promise<void> => {
    await db.updateTable('packages').set({ ended }).where('sequence', '=', sequence).execute();
  };
  return {
    async installPackage({ release, name, version }, tarball) {
      const sha256 = createHash('sha256').update(tarball).digest('hex');
      const before = await find({ release, name, version });
      if (before?.sha256 === sha256) return before;
      const sequence = await nextSequence();
      if (before) await end(before, sequence);
      await db
        .insertInto('package_files')
        .values({ sha256, tarball: Buffer.from(tarball.buffer, tarball.byteOffset, tarball.byteLength) })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
      const installed = { sequence, release, name, version, sha256, installed: new Date().toISOString() };
      await db.insertInto('packages').values(installed).execute();
      return installed;
    },
    async removePackage(name) {
      const before = await find(name);
      if (before) await end(before, await nextSequence());
      return before !== undefined;
    },
  };
}
