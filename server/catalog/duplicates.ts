import { isDeepStrictEqual } from 'node:util';
import { warning, type Issue } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import type { Entry } from './catalog.js';
import { lazyTextEntry } from './entry.js';
import { canonicalOf } from './version.js';

/** One entry for each `url|version`: FML text before its compiled forms, and else the later one. */
export function withoutDuplicates(
  entries: readonly Entry[],
  release: ServedRelease,
  onIssue: (issue: Issue) => void,
): Entry[] {
  const byUrl = new Map<string, Entry[]>();
  for (const entry of entries) {
    const key = `${entry.kind} ${entry.url}`;
    byUrl.set(key, [...(byUrl.get(key) ?? []), entry]);
  }
  const chosen: Entry[] = [];
  for (const namesakes of byUrl.values()) {
    const byVersion = new Map<string | undefined, Entry>();
    for (const entry of withPublishedText(namesakes, release)) {
      const earlier = byVersion.get(entry.version);
      byVersion.set(entry.version, earlier ? choose(earlier, entry, onIssue) : entry);
    }
    chosen.push(...byVersion.values());
  }
  return chosen;
}

/** HL7's publisher gives a compiled map an id and the version of its guide. The text, which has neither, is that map. */
function withPublishedText(namesakes: readonly Entry[], release: ServedRelease): readonly Entry[] {
  const [compiled, ...others] = namesakes.filter(({ fromText }) => !fromText);
  if (!compiled || others.some(({ version }) => version !== compiled.version)) return namesakes;
  if (namesakes.some((entry) => entry.fromText && entry.version)) return namesakes;
  const published = (text: Entry): Entry =>
    lazyTextEntry({ ...text, id: text.id ?? compiled.id, version: compiled.version }, release, () => text.parsedMap());
  return namesakes.map((entry) => (entry.fromText ? published(entry) : entry));
}

function choose(earlier: Entry, later: Entry, onIssue: (issue: Issue) => void): Entry {
  if (earlier.fromText !== later.fromText) return earlier.fromText ? earlier : later;
  if (!isDeepStrictEqual(substanceOf(earlier), substanceOf(later))) {
    const message = `Skipped ${earlier.origin}: ${later.origin} is another ${later.kind} ${canonicalOf(later)}.`;
    onIssue(warning(message, { code: 'duplicate' }));
  }
  return later;
}

/** Narrative differs in its layout between JSON and XML. */
function substanceOf(entry: Entry): unknown {
  if (entry.kind !== 'StructureMap') return { ...entry.resource(), text: undefined, meta: undefined };
  return { ...entry.parsedMap().map, metadata: undefined };
}
