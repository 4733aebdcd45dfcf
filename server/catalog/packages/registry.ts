import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { failure, SmelterError } from '../../model/issue.js';
import { isJsonObject, objectOf, textOf, type JsonObject } from '../../model/json.js';
import { guardedFetch, isAllowedUrl, type FetchOptions } from '../fetch.js';
import { compareVersions } from '../version.js';
import { chooseVersion, isExact } from './choose-version.js';
import { isPlainVersion, packageId, type PackageReference } from './manifest.js';

const defaultRegistry = 'https://packages.fhir.org';

export interface DownloadProgress {
  /** As `name#version`. */
  readonly package: string;
  readonly received: number;
  readonly total?: number;
  /** The last report of a download, whether it succeeded or not. */
  readonly done?: boolean;
}

export interface RegistryOptions {
  readonly registry?: string;
  /** How long the registry may stay silent. Default 15 s. */
  readonly timeoutMs?: number;
  readonly onProgress?: (progress: DownloadProgress) => void;
}

/** One version that a registry offers. */
export interface Offer extends PackageReference {
  readonly tarball: string;
  readonly shasum?: string;
  readonly integrity?: string;
}

const pausesMs = [200, 800];
const maxArchiveBytes = 2 ** 28;

/** A registry that follows npm's protocol, for the length of one installation. */
export class Registry {
  private readonly url: string;
  /** Once the registry is out of reach, the other packages of the installation do not wait for it again. */
  private outage: SmelterError | undefined = undefined;

  constructor(private readonly options: RegistryOptions) {
    this.url = (options.registry ?? defaultRegistry).replace(/\/+$/, '');
    if (!isAllowedUrl(this.url, 'any'))
      throw failure('usage', 'The registry must be an HTTP or HTTPS URL without credentials.');
  }

  async find({ name, version: wanted }: PackageReference): Promise<Offer> {
    const listing = await this.listing(name);
    const versions = objectOf(listing?.versions) ?? {};
    const offered = Object.keys(versions).filter(isPlainVersion);
    const tagged = textOf(objectOf(listing?.['dist-tags'])?.[wanted]);
    // A plain file server has the archives, and no listing.
    const version = !listing && isExact(wanted) ? wanted : await chooseVersion(tagged ?? wanted, offered);
    if (version === undefined) {
      const newest = offered.sort(compareVersions).slice(-8).join(', ');
      const lack = listing ? `no version ${wanted} of ${name}. It has ${newest || 'none'}` : `no package ${name}`;
      throw failure('not-found', `The registry ${this.url} has ${lack}.`);
    }
    const dist = objectOf(objectOf(versions[version])?.dist);
    const [tarball = `${this.url}/${name}/${version}`, shasum, integrity] = [
      dist?.tarball,
      dist?.shasum,
      dist?.integrity,
    ].map(textOf);
    return { name, version, tarball: URL.parse(tarball, `${this.url}/`)?.href ?? tarball, shasum, integrity };
  }

  async download(offer: Offer): Promise<Uint8Array> {
    const id = packageId(offer);
    let progress: DownloadProgress = { package: id, received: 0 };
    const onProgress = (received: number, total?: number): void =>
      this.options.onProgress?.((progress = { package: id, received, total }));
    try {
      return await withRetries(async () => {
        const archive = await this.get(offer.tarball, { maxBytes: maxArchiveBytes, onProgress });
        if (!archive) throw failure('not-found', `The registry ${this.url} has no package ${id}.`);
        if (!fitsChecksums(archive, offer))
          throw failure('unavailable', `The download of ${id} does not match its checksum.`);
        return archive;
      });
    } finally {
      if (progress.received) this.options.onProgress?.({ ...progress, done: true });
    }
  }

  private async listing(name: string): Promise<JsonObject | undefined> {
    if (this.outage) throw this.outage;
    const headers = { accept: 'application/json' };
    const body = await withRetries(() => this.get(`${this.url}/${name}`, { headers })).catch((error: unknown) => {
      if (isTransient(error) && error.issues[0]?.code !== 'exception') this.outage = error;
      throw error;
    });
    try {
      const json: unknown = body && JSON.parse(body.toString());
      return isJsonObject(json) ? json : undefined;
    } catch {
      return undefined;
    }
  }

  /** Nothing for a 404. The registry is trusted to say where its archives are, which is often another host. */
  private async get(url: string, options: Omit<FetchOptions, 'hosts'>): Promise<Buffer | undefined> {
    const { status, body } = await guardedFetch(url, {
      ...options,
      hosts: 'any',
      timeoutMs: this.options.timeoutMs ?? 15_000,
    });
    if (status === 200) return body;
    if (status === 404) return undefined;
    const kind = status >= 500 || status === 408 || status === 429 ? 'unavailable' : 'failed';
    throw failure(kind, `The registry answered ${status} for ${url}.`, { code: 'exception' });
  }
}

async function withRetries<T>(attempt: () => Promise<T>): Promise<T> {
  for (const pause of pausesMs) {
    try {
      return await attempt();
    } catch (error) {
      if (!isTransient(error)) throw error;
      await sleep(pause);
    }
  }
  return attempt();
}

function isTransient(error: unknown): error is SmelterError {
  return error instanceof SmelterError && error.kind === 'unavailable';
}

function fitsChecksums(archive: Uint8Array, { shasum, integrity = '' }: Offer): boolean {
  const [, algorithm, digest] = /\b(sha(?:1|256|384|512))-(\S+)/.exec(integrity) ?? [];
  if (algorithm && createHash(algorithm).update(archive).digest('base64') !== digest) return false;
  return !shasum || createHash('sha1').update(archive).digest('hex') === shasum.toLowerCase();
}
