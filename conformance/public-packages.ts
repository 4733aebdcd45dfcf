import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { installedPath } from '../server/model/installation.js';

/** Published FHIR packages that npm also has. They cannot be dependencies, because their own dependencies are not there. */
const versions = {
  'hl7.fhir.uv.ips': '2.0.0',
  'hl7.fhir.us.mcode': '4.0.0',
  'hl7.cda.uv.core': '2.0.2-sd',
  'hl7.fhir.uv.extensions.r4': '5.3.0-ballot-tc1',
} as const;

export type PublicPackage = keyof typeof versions;

const folder = installedPath('.cache', 'public-packages');

/** The package cache for conformance runs, which leave the user's own alone. Open it with `offline: true`. */
export const conformanceCache = installedPath('.cache', 'packages');

/** The path of a package's .tgz, which `npm pack` fetches the first time. */
export function publicPackage(name: PublicPackage): string {
  const file = `${name}-${versions[name]}.tgz`;
  const path = join(folder, file);
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  const staging = mkdtempSync(join(folder, 'download-'));
  try {
    const args = ['pack', `${name}@${versions[name]}`, '--ignore-scripts', '--loglevel=error'];
    execFileSync('npm', args, { cwd: staging, stdio: ['ignore', 'ignore', 'inherit'], timeout: 300_000 });
    renameSync(join(staging, file), path);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return path;
}
