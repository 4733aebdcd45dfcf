import { failure } from './issue.js';

/** A FHIR release that can be served. */
export type ServedRelease = '4.0' | '4.3' | '5.0';

/** A FHIR release whose types are known. STU3 is reached through versioned URLs only. */
export type Release = '3.0' | ServedRelease;

export const releases: readonly Release[] = ['3.0', '4.0', '4.3', '5.0'];
export const servedReleases: readonly ServedRelease[] = ['4.0', '4.3', '5.0'];

export const releaseFacts: Readonly<Record<Release, { name: string; version: string }>> = {
  '3.0': { name: 'STU3', version: '3.0.2' },
  '4.0': { name: 'R4', version: '4.0.1' },
  '4.3': { name: 'R4B', version: '4.3.0' },
  '5.0': { name: 'R5', version: '5.0.0' },
};

/** The release that `4.0`, `4.0.1` or `R4` names. */
export function findRelease(text: string): Release | undefined {
  const name = text.toUpperCase();
  return releases.find(
    (release) => name === release || name.startsWith(`${release}.`) || name === releaseFacts[release].name,
  );
}

export function parseServedRelease(text: string): ServedRelease {
  const release = findRelease(text);
  if (release && release !== '3.0') return release;
  throw failure('usage', `"${text}" is not a FHIR release that Smelter serves. Use 4.0, 4.3 or 5.0.`);
}
