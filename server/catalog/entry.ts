import { createHash } from 'node:crypto';
import type { Content } from '../formats/content.js';
import { mendResource } from '../formats/resource.js';
import { mapFromResource } from '../language/from-resource.js';
import { parseMap } from '../language/parse-map.js';
import type { ParsedMap } from '../language/structure-map.js';
import { mapToResource } from '../language/to-resource.js';
import { failure, SmelterError, type Issue } from '../model/issue.js';
import { isResource, textOf, type Resource } from '../model/json.js';
import type { ServedRelease } from '../model/release.js';
import { definitionKinds, isDefinitionKind, type Entry } from './catalog.js';
import { readDocument } from './document.js';

/** What is known of an entry without reading it. Plain data, so it can go to another thread. */
export type EntryHead = Pick<Entry, 'kind' | 'url' | 'version' | 'id' | 'origin' | 'logical'>;

export function headOf({ kind, url, version, id, origin, logical }: EntryHead): EntryHead {
  return { kind, url, version, id, origin, logical };
}

/** An entry whose resource is read on first use. */
export function lazyResourceEntry(head: EntryHead, read: () => Resource): Entry {
  let resource: Resource | undefined;
  let parsed: ParsedMap | undefined;
  const entry: Entry = {
    ...headOf(head),
    resource: () => (resource ??= read()),
    parsedMap: () => (parsed ??= mapFromResource(entry.resource(), head.origin)),
  };
  return entry;
}

/** An entry whose FML text is parsed on first use. */
export function lazyTextEntry(head: EntryHead, release: ServedRelease, parse: () => ParsedMap): Entry {
  let resource: Resource | undefined;
  let parsed: ParsedMap | undefined;
  const entry: Entry = {
    ...headOf(head),
    fromText: true,
    resource: () => (resource ??= mapToResource({ ...entry.parsedMap().map, version: head.version }, release)),
    parsedMap: () => (parsed ??= parse()),
  };
  return entry;
}

export function entryFromResource(resource: Resource, origin?: string): Entry {
  const kind = resource.resourceType;
  if (!isDefinitionKind(kind)) {
    throw failure('unreadable', `${origin ?? 'This'} is a ${kind}. Expected one of ${definitionKinds.join(', ')}.`);
  }
  const head: EntryHead = {
    kind,
    url: textOf(resource.url) || standInUrl(JSON.stringify(resource)),
    version: textOf(resource.version) || undefined,
    id: textOf(resource.id),
    origin,
    logical: kind === 'StructureDefinition' ? isModelKind(resource.kind) : undefined,
  };
  return lazyResourceEntry(head, () => resource);
}

/**
 * An entry of JSON that a person may have written. It is read as an upload is, so `"code": 1` is the code "1". What an
 * upload would be refused for goes to `onFault`, and the resource is then taken as it is.
 */
export function mendedEntry(
  resource: Resource,
  release: ServedRelease,
  origin: string | undefined,
  onFault: (issue: Issue) => void,
): Entry {
  const mend = (one: Resource): Resource => {
    try {
      return mendResource(one, release);
    } catch (error) {
      if (!(error instanceof SmelterError)) throw error;
      for (const issue of error.issues) onFault({ ...issue, severity: 'warning' });
      return one;
    }
  };
  if (resource.resourceType !== 'StructureMap') return entryFromResource(mend(resource), origin);
  // A map has a strict reader of its own, which leaves out what it contains.
  if (!Array.isArray(resource.contained)) return entryFromResource(resource, origin);
  const contained = resource.contained.map((one) => (isResource(one) ? mend(one) : one));
  return entryFromResource({ ...resource, contained }, origin);
}

/** Parses at once, so a mistake in the text is thrown here. */
export function entryFromText(fml: string, release: ServedRelease, origin?: string): Entry {
  const parsed = parseMap(fml, origin);
  const { url, version, metadata } = parsed.map;
  const head: EntryHead = {
    kind: 'StructureMap',
    url: url || standInUrl(fml),
    version: version || undefined,
    id: textOf(metadata.id),
    origin,
  };
  return lazyTextEntry(head, release, () => parsed);
}

/** The definitions in FML text, or in a resource or Bundle as JSON, XML or YAML. Refuses content that has none. */
export function readEntries(
  content: Content,
  release: ServedRelease,
  onFault: (issue: Issue) => void = () => undefined,
): Entry[] {
  const document = readDocument(content, release);
  if (document.form === 'fml') return [entryFromText(document.text, release, content.name)];
  if (document.form === 'resources') {
    return document.resources.map((one) => mendedEntry(one, release, content.name, onFault));
  }
  const expected = `Expected FML text, one of ${definitionKinds.join(', ')}, or a Bundle of them.`;
  throw failure('unreadable', `${content.name ?? 'The content'} is ${document.description}. ${expected}`);
}

/** Whether a StructureDefinition's `kind` makes it a logical model, as the lack of one does. */
export function isModelKind(kind: unknown): boolean {
  return kind !== 'resource' && kind !== 'complex-type' && kind !== 'primitive-type';
}

/** A definition without a URL goes by its content, which is the same in every thread. */
function standInUrl(content: string): string {
  return `urn:smelter:unnamed:${createHash('sha256').update(content).digest('hex').slice(0, 16)}`;
}
