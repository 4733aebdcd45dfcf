import { createHash } from 'node:crypto';
import type { Catalog, Entry } from '../../catalog/catalog.js';
import { readEntries } from '../../catalog/entry.js';
import type { Content } from '../../formats/content.js';
import { failure, type Issue } from '../../model/issue.js';
import { showSize } from '../../settings/setting.js';
import type { TaskContext } from '../task.js';
import type { OperationRequest } from './arguments.js';

/** A base's catalog under the definitions that came with a request. */
export interface Inline {
  readonly catalog: Catalog;
  /** The first map among them. */
  readonly map?: Entry;
  /** Warnings of what an upload of them would be refused for, such as a misspelt element. */
  readonly faults?: readonly Issue[];
}

/** An editor or an integration sends the same map again and again, and should not pay for compiling it each time. */
const recent = new WeakMap<Catalog, Map<string, Inline>>();
const mostRecent = 16;
const largestKept = 4 * 2 ** 20;

export function checkMapSize({ data }: Content, { limits: { maxMapSize } }: TaskContext): void {
  if (Buffer.byteLength(data) <= maxMapSize) return;
  throw failure('too-large', `The map is larger than the map size limit of ${showSize(maxMapSize)} (--max-map-size).`);
}

export function requireInline({ mayInline }: Pick<OperationRequest, 'mayInline'>): void {
  if (mayInline) return;
  const message = 'A map, model or expression in a request needs the right "inline", which is withheld here.';
  throw failure('usage', message, { code: 'forbidden' });
}

export function withInline(
  maps: readonly Content[],
  models: readonly Content[],
  request: Pick<OperationRequest, 'mayInline'>,
  context: TaskContext,
): Inline {
  const { catalog } = context;
  const contents = [...maps, ...models];
  if (contents.length === 0) return { catalog };
  requireInline(request);
  for (const map of maps) checkMapSize(map, context);
  const hash = createHash('sha256');
  for (const { data, name, mediaType } of contents)
    hash.update(JSON.stringify([name, mediaType, data.length])).update(data);
  const key = hash.digest('base64');
  let known = recent.get(catalog);
  if (!known) recent.set(catalog, (known = new Map()));
  const inline = known.get(key) ?? read(contents, catalog);
  known.delete(key);
  if (contents.reduce((sum, { data }) => sum + data.length, 0) <= largestKept) known.set(key, inline);
  const [oldest = ''] = known.keys();
  if (known.size > mostRecent) known.delete(oldest);
  return inline;
}

function read(contents: readonly Content[], catalog: Catalog): Inline {
  const faults: Issue[] = [];
  // Copied, since a piece of the request's text would keep all of that text, and the patient's data in it, in memory.
  const entries = contents.flatMap((content) =>
    readEntries(structuredClone(content), catalog.release, (fault) => faults.push(fault)),
  );
  // Of two with one URL and version, the first counts.
  return {
    catalog: catalog.with(entries.toReversed()),
    map: entries.find(({ kind }) => kind === 'StructureMap'),
    faults,
  };
}
