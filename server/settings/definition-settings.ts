import type { CatalogOptions } from '../catalog/open-catalog.js';
import { parseServedRelease, type ServedRelease } from '../model/release.js';
import { list, path, readPath, size, toggle, url, type Setting, type ValuesOf } from './setting.js';

const fhirVersion: Setting<ServedRelease, string> = {
  argument: '4.0|4.3|5.0',
  description: 'the FHIR release; R4, R4B and R5 work too',
  fallback: '4.0',
  // YAML reads 4.0 as the number 4.
  read: (given) => parseServedRelease(typeof given === 'number' ? given.toFixed(1) : String(given)),
};

function readPackage(given: unknown, folder?: string): string {
  return readPath(given, /[/\\]|\.(tgz|tar\.gz)$/i.test(String(given)) ? folder : undefined);
}

/** Where definitions come from. Every command takes these. */
export const definitionSettings = {
  fhirVersion,
  load: list('FILE|DIR', 'load maps, models and terminology', readPath),
  package: list('NAME#VERSION|FILE.tgz', 'load a FHIR package and its dependencies', readPackage),
  cache: path('DIR', 'the package cache'),
  offline: toggle('never download anything'),
  registry: url('the package registry'),
  maxPackageSize: size('the largest package, unpacked', '2GB'),
  fetchHost: list('HOST', 'a host from which a map or definition may be fetched by its URL'),
};

export type DefinitionSettings = ValuesOf<typeof definitionSettings>;

export function catalogOptionsOf(settings: DefinitionSettings): CatalogOptions {
  const { fhirVersion: release, load, package: packages, cache, offline, registry, maxPackageSize } = settings;
  return { release, load, packages, cache, offline, registry, maxPackageSize };
}

export function fetchHostsOf({ offline, fetchHost }: DefinitionSettings): readonly string[] {
  return offline ? [] : fetchHost;
}
