import { findRelease, type Release } from './release.js';
import { coreUrl } from './type-outline.js';

const releaseInPath = /^http:\/\/hl7\.org\/fhir\/(\d\.\d|STU3|R4B?|R5)\/StructureDefinition\/([\w-]+)$/;

/**
 * The usual URL of a core StructureDefinition, with the release if the canonical names one: in its path, as in
 * `http://hl7.org/fhir/4.3/StructureDefinition/Patient` or `.../R4B/...`, or as its version. Nothing for other URLs.
 */
export function readCoreUrl(canonical: string): { url: string; release?: Release } | undefined {
  const [url = '', version = ''] = canonical.split('|');
  if (url.startsWith(coreUrl)) return { url, release: findRelease(version) };
  const [, inPath, name] = releaseInPath.exec(url) ?? [];
  return inPath ? { url: coreUrl + name, release: findRelease(inPath) } : undefined;
}
