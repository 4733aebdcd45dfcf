import { highest } from '../version.js';

/** The version among those on offer that a version, a pattern, a range or `latest` asks for. */
export async function chooseVersion(wanted: string, offered: readonly string[]): Promise<string | undefined> {
  if (offered.includes(wanted)) return wanted;
  if (offered.length === 0 || isExact(wanted)) return undefined;
  const { default: semver } = await import('semver');
  const best = (fits: (version: string) => boolean): string | undefined =>
    highest(offered.filter(fits).map((version) => ({ version })))?.version;
  const range = wanted === 'latest' ? '*' : wanted;
  // Many guides have published nothing but ballots, so those count where no release fits.
  return (
    best((version) => semver.satisfies(version, range)) ??
    best((version) => semver.satisfies(semver.coerce(version) ?? '', range))
  );
}

export function isExact(version: string): boolean {
  return /^\d+\.\d+\.\d+([-+][\w.+-]+)?$/.test(version);
}
