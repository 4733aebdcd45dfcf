import { failure } from '../../model/issue.js';
import { isJsonObject, objectOf, textOf, textsOf } from '../../model/json.js';

/** A package by name. The version may be a pattern (`4.0.x`) or a tag (`latest`). */
export interface PackageReference {
  readonly name: string;
  readonly version: string;
}

export interface Manifest extends PackageReference {
  readonly fhirVersions: readonly string[];
  readonly dependencies: readonly PackageReference[];
}

// Names and versions become folder names and parts of URLs.
const namePattern = /^[a-z0-9][\w.-]{0,150}$/i;
const versionPattern = /^[a-z0-9][\w.+$-]{0,80}$/i;

export function packageId({ name, version }: PackageReference): string {
  return `${name}#${version}`;
}

/** Reads `name#version`, `name@version`, or a bare name, which means the latest. */
export function parseReference(text: string): PackageReference {
  const [, name = '', version] = /^([^#@]*)(?:[#@](.*))?$/.exec(text) ?? [];
  if (isPackageName(name)) return { name, version: version || 'latest' };
  throw failure('usage', `"${text}" is neither a package (NAME#VERSION) nor a .tgz file or folder that exists.`);
}

export function isPackageName(name: string): boolean {
  return namePattern.test(name);
}

export function isPlainVersion(version: string): boolean {
  return versionPattern.test(version);
}

/** The definitions of a core package are built in. */
export function isCorePackage({ name }: PackageReference): boolean {
  return /^hl7\.fhir\.(r(3|4|4b|5)\.)?core$/.test(name);
}

export function parseManifest(text: string, origin: string): Manifest {
  const refusal = (reason: string): Error => failure('unreadable', `The package.json of ${origin} ${reason}.`);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw refusal(`is not JSON: ${(error as Error).message}`);
  }
  if (!isJsonObject(json)) throw refusal('is not an object');
  const [name = '', version = ''] = [json.name, json.version].map(textOf);
  if (!isPackageName(name)) throw refusal('needs a name of letters, digits, dots and hyphens');
  if (!isPlainVersion(version)) throw refusal('needs a version of letters, digits, dots and hyphens');
  const dependencies = Object.entries(objectOf(json.dependencies) ?? {}).map(([key, wanted]) => ({
    // A package that needs two versions of another gives one of them an alias: `v3@npm:hl7.fhir.us.core`.
    name: key.replace(/^.*@npm:/, ''),
    version: textOf(wanted) || 'latest',
  }));
  return { name, version, fhirVersions: textsOf(json.fhirVersions ?? json['fhir-version-list']), dependencies };
}
