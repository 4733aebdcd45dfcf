import { failure, SmelterError, type Issue } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import type { Catalog, Entry } from './catalog.js';
import { coreLayer } from './core/core-layer.js';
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
const accept =
  'application/fhir+json, application/json;q=0.9, text/fhir-mapping;q=0.8, application/fhir+xml;q=0.7, */*;q=0.1';

/** A fetcher keeps each download for five minutes, so that a map is neither fetched nor compiled for every request. */
export function createFetcher(hosts: readonly string[]): DefinitionFetcher {
  const recent = new Map<string, { readonly until: number; readonly entries: Promise<Entry[]> }>();
  const downloadOnce = (wanted: Wanted, release: ServedRelease): Promise<Entry[]> => {
    for (const [key, { until }] of recent) if (until < Date.now() || recent.size > maxDownloads) recent.delete(key);
    const key = `${release} ${wanted.kind} ${wanted.canonical}`;
    const known = recent.get(key);
    if (known) return known.entries;
    const entries = fetchEntries(wanted, release, hosts);
    recent.set(key, { until: Date.now() + keepMs, entries });
    entries.catch(() => recent.delete(key));
    return entries;
  };
  return {
    fetchMissing: async (catalog, start, onIssue = () => undefined) =>
      hosts.length ? gather(start, { catalog, hosts, download: downloadOnce, onIssue }) : [],
  };
}

interface Gathering {
  readonly catalog: Catalog;
  readonly hosts: readonly string[];
  download(wanted: Wanted, release: ServedRelease): Promise<Entry[]>;
  onIssue(issue: Issue): void;
}

async function gather(start: Wanted | Entry, { catalog, hosts, download, onIssue }: Gathering): Promise<Entry[]> {
  const fetched: Entry[] = [];
  const queue = 'canonical' in start ? [start] : needsOf(start);
  const seen = new Set<string>();
  let inView = catalog;
  let downloads = 0;
  for (const wanted of queue) {
    const { kind, canonical } = wanted;
    if (seen.has(`${kind} ${canonical}`) || isBuiltIn(wanted, catalog.release)) continue;
    seen.add(`${kind} ${canonical}`);
    const isFetched = !inView.find(kind, canonical) && isAllowedUrl(splitCanonical(canonical).url, hosts);
    if (isFetched && ++downloads > maxDownloads)
      throw failure('limit', `More than ${maxDownloads} definitions would be fetched.`);
    try {
      if (isFetched) {
        // A Bundle may bring more than was asked for, but nothing that would hide what the catalog has.
        const entries = await download(wanted, catalog.release);
        fetched.push(...entries.filter((entry) => isWanted(entry, wanted) || !inView.find(entry.kind, entry.url)));
        inView = catalog.with(fetched);
      }
      const entry = inView.find(kind, canonical);
      if (entry) queue.push(...needsOf(entry));
    } catch (error) {
      if (!(error instanceof SmelterError) || wanted === start) throw error;
      for (const issue of error.issues) onIssue({ ...issue, severity: 'warning' });
    }
  }
  return fetched;
}

function isBuiltIn({ kind, canonical }: Wanted, release: ServedRelease): boolean {
  const { url } = splitCanonical(canonical);
  return (
    coreLayer(release).versions(kind, url).length > 0 ||
    /^http:\/\/hl7\.org\/fhir\/(\d\.\d\/|ConceptMap\/special-)/.test(url)
  );
}

async function fetchEntries(wanted: Wanted, release: ServedRelease, hosts: readonly string[]): Promise<Entry[]> {
  const { kind, canonical } = wanted;
  const { url } = splitCanonical(canonical);
  try {
    const { status, headers, body } = await guardedFetch(url, { hosts, headers: { accept } });
    if (status !== 200) throw failure(status >= 500 ? 'unavailable' : 'failed', `The server answered ${status}.`);
    const entries = readEntries(
      { data: body, mediaType: headers.get('content-type') ?? undefined, name: url },
      release,
    );
    if (entries.some((entry) => isWanted(entry, wanted))) return entries;
    // The address of a file is rarely the canonical URL inside it.
    const [only, ...others] = entries.filter((entry) => entry.kind === kind);
    if (only && others.length === 0 && isWanted({ ...only, url }, wanted))
      return [{ ...only, url }, ...entries.filter((entry) => entry !== only)];
    throw failure(
      'failed',
      `The reply holds ${entries.map((entry) => `${entry.kind} ${canonicalOf(entry)}`).join(', ')}.`,
    );
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    const issues = error.issues.map((issue) => ({
      ...issue,
      message: `Cannot fetch the ${kind} ${canonical}. ${issue.message}`,
    }));
    throw new SmelterError(error.kind === 'unavailable' ? 'unavailable' : 'failed', issues);
  }
}

function isWanted(entry: Entry, { kind, canonical }: Wanted): boolean {
  const { url, version = entry.version } = splitCanonical(canonical);
  const fits =
    version === entry.version ||
    (version !== undefined && isVersionPattern(version) && fitsVersionPattern(entry.version, version));
  return entry.kind === kind && entry.url === url && fits;
}
