import { failure, SmelterError, warning, type Issue } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import type { Catalog, Entry } from './catalog.js';
import { readEntries } from './entry.js';
import { guardedFetch, isAllowedUrl } from './fetch.js';
import { needsOf, type Wanted } from './needs.js';
import { canonicalOf, fitsVersionPattern, isVersionPattern, splitCanonical } from './version.js';

export interface DefinitionFetcher {
  /**
   * Downloads what the catalog lacks of a definition and of all that it needs, for `catalog.with`. A URL on another
   * host is left alone. It fails if the definition itself cannot be had, and warns about the others.
   */
  fetchMissing(catalog: Catalog, start: Wanted | Entry, onIssue?: (issue: Issue) => void): Promise<Entry[]>;
}

const maxDownloads = 500;
const keepMs = 5 * 60_000;
const accept = 'application/fhir+json, application/json;q=0.9, text/fhir-mapping;q=0.8, application/fhir+xml;q=0.7, */*;q=0.1';

/** A fetcher keeps each download for five minutes, so that a map is neither fetched nor compiled for every request. */
export function createFetcher(hosts: readonly string[]): DefinitionFetcher {
  const recent = new Map<string, { readonly until: number; readonly entries: Promise<Entry[]> }>();
  const downloadOnce = (wanted: Wanted, release: ServedRelease): Promise<Entry[]> => {
    for (const [key, { until }] of recent) if (until < Date.now() || recent.size > maxDownloads) recent.delete(key);
    const key = `${release} ${wanted.kind} ${wanted.canonical}`;
    const known = recent.get(key);
    if (known) return known.entries;
    const entries = download(wanted, release, hosts);
    recent.set(key, { until: Date.now() + keepMs, entries });
    entries.catch(() => recent.delete(key));
    return entries;
  };
  return {
    async fetchMissing(catalog, start, onIssue) {
      if (hosts.length === 0) return [];
      const fetched: Entry[] = [];
      const queue = 'canonical' in start ? [start] : needsOf(start);
      const seen = new Set<string>();
      let downloads = 0;
      for (const wanted of queue) {
        const { kind, canonical } = wanted;
        if (seen.has(`${kind} ${canonical}`)) continue;
        seen.add(`${kind} ${canonical}`);
        const isCoreType = kind === 'StructureDefinition' && /^http:\/\/hl7\.org\/fhir\/\d\.\d\//.test(canonical);
        const find = (): Entry | undefined => catalog.with(fetched).find(kind, canonical);
        try {
          if (!find() && !isCoreType && isAllowedUrl(splitCanonical(canonical).url, hosts)) {
            if (++downloads > maxDownloads) throw failure('limit', `More than ${maxDownloads} definitions would be fetched.`);
            const entries = await downloadOnce(wanted, catalog.release);
            // A Bundle may bring more than was asked for, but nothing that hides what the catalog has.
            fetched.push(...entries.filter((entry) => !catalog.with(fetched).find(entry.kind, canonicalOf(entry)) && (isWanted(entry, wanted) || !catalog.find(entry.kind, entry.url))));
          }
          const entry = find();
          if (entry && !catalog.layers.at(-1)?.versions(kind, entry.url).includes(entry)) queue.push(...needsOf(entry));
        } catch (error) {
          if (!(error instanceof SmelterError) || wanted === start || error.kind === 'limit') throw error;
          for (const issue of error.issues) onIssue?.(warning(issue.message, { location: issue.location }));
        }
      }
      return fetched;
    },
  };
}

async function download(wanted: Wanted, release: ServedRelease, hosts: readonly string[]): Promise<Entry[]> {
  const { kind, canonical } = wanted;
  const { url } = splitCanonical(canonical);
  try {
    const { status, headers, body } = await guardedFetch(url, { hosts, headers: { accept } });
    if (status !== 200) throw failure(status >= 500 ? 'unavailable' : 'failed', `The server answered ${status}.`);
    const entries = readEntries({ data: body, mediaType: headers.get('content-type') ?? undefined, name: url }, release);
    if (entries.some((entry) => isWanted(entry, wanted))) return entries;
    // The address of a file is rarely the canonical URL inside it.
    const [only, ...others] = entries.filter((entry) => entry.kind === kind);
    if (only && others.length === 0 && isWanted({ ...only, url }, wanted)) return [{ ...only, url }, ...entries.filter((entry) => entry !== only)];
    throw failure('failed', `The reply holds ${entries.map((entry) => `${entry.kind} ${canonicalOf(entry)}`).join(', ')}.`);
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    const issues = error.issues.map((issue) => ({ ...issue, message: `Cannot fetch the ${kind} ${canonical}. ${issue.message}` }));
    throw new SmelterError(error.kind === 'unavailable' ? 'unavailable' : 'failed', issues);
  }
}

function isWanted(entry: Entry, { kind, canonical }: Wanted): boolean {
  const { url, version = entry.version } = splitCanonical(canonical);
  const fits = version === entry.version || (version !== undefined && isVersionPattern(version) && fitsVersionPattern(entry.version, version));
  return entry.kind === kind && entry.url === url && fits;
}

