import { randomUUID } from 'node:crypto';
import { idFromUrl, isId, readOnlyById } from '../../catalog/ids.js';
import { canonicalOf } from '../../catalog/version.js';
import { failure } from '../../model/issue.js';
import { textOf } from '../../model/json.js';
import type { VersionHead } from '../../store/resources.js';
import type { StoreTransaction } from '../../store/store.js';
import { HttpError } from '../http-error.js';
import { checkVersion, findByCondition, findOne } from './conditions.js';
import type { Answer, Base, RestRequest, WriteRequest } from './exchange.js';
import { describeReadOnly, findReadOnly, resourceOf } from './read-only.js';
import { contentOf, readStored } from './read.js';
import { uploadWarnings } from './upload-warnings.js';

type WritableBase = Base<StoreTransaction>;

/** Where an upload goes. A transaction settles this for all entries first, since they may refer to each other. */
export interface Place {
  readonly id: string;
  /** The answer, where If-None-Exist found the resource. */
  readonly existing?: Answer;
}

/** Whether another entry of the same transaction has claimed an id. */
type Claimed = (id: string) => boolean;

export async function findPlace(base: Base, request: WriteRequest, claimed: Claimed = () => false): Promise<Place> {
  const { kind, method, upload, ifNoneExist } = request;
  if (method === 'PUT')
    return { id: request.id ? checkedId(request, request.id) : await conditionalId(base, request, claimed) };
  const found = ifNoneExist ? await findOne(base, kind, ifNoneExist) : undefined;
  if (!found) return { id: (await twinOf(base, request))?.id ?? (await freeId(base, request, claimed)) };
  const content =
    'entry' in found
      ? { resource: resourceOf(found), location: `${kind}/${found.id}` }
      : { ...(await readStored(base, found)), head: found, location: locationOf(found) };
  const message = `${kind}/${found.id} matches If-None-Exist, so this ${upload.resource.resourceType} was not stored.`;
  return {
    id: found.id,
    existing: { status: 200, ...content, issues: [{ severity: 'information', code: 'duplicate', message }] },
  };
}

/** FML has no place for an id but the URL that it is sent to. */
function sentId({ upload }: WriteRequest): string | undefined {
  return upload.fml === undefined ? textOf(upload.resource.id) : undefined;
}

function checkedId(request: WriteRequest, id: string): string {
  if (!isId(id)) throw failure('usage', `"${id}" is not an id. Use up to 64 letters, digits, hyphens and dots.`);
  const sent = sentId(request);
  if (request.upload.fml !== undefined || sent === id) return id;
  const has = sent === undefined ? 'no id' : `the id "${sent}"`;
  throw failure('usage', `The resource has ${has}, but the request is for "${id}". Make them the same.`, {
    path: `${request.kind}.id`,
  });
}

async function conditionalId(base: Base, request: WriteRequest, claimed: Claimed): Promise<string> {
  const { stored } = await findByCondition(base, request.kind, request.query);
  const sent = sentId(request);
  if (sent === undefined) return stored?.id ?? freeId(base, request, claimed);
  const id = checkedId(request, stored?.id ?? sent);
  if (stored || !(await current(base, request, id))) return id;
  throw failure('conflict', `${request.kind}/${id} exists and does not match the condition, so it was not replaced.`);
}

/** The id of a read-only definition is free for the resource that hides it, and for no other. */
async function freeId(base: Base, request: WriteRequest, claimed: Claimed): Promise<string> {
  const url = textOf(request.upload.resource.url);
  const id = idFromUrl(url);
  if (!id || claimed(id) || (await current(base, request, id))) return randomUUID();
  const readOnly = readOnlyById(base.layers, request.kind).get(id);
  return readOnly && readOnly.entry.url !== url ? randomUUID() : id;
}

async function current({ release, store }: Base, { kind }: RestRequest, id: string): Promise<VersionHead | undefined> {
  const head = isId(id) ? await store.resources.latest({ release, kind }, id) : undefined;
  return head?.method === 'DELETE' ? undefined : head;
}

/** The stored resource with the upload's `url|version`. */
async function twinOf({ release, store }: Base, { kind, upload }: WriteRequest): Promise<VersionHead | undefined> {
  const url = textOf(upload.resource.url);
  const version = textOf(upload.resource.version) || undefined;
  return url
    ? (await store.resources.withUrl({ release, kind }, url)).find((one) => one.version === version)
    : undefined;
}

export async function save(base: WritableBase, request: WriteRequest, { id, existing }: Place): Promise<Answer> {
  if (existing) return existing;
  const { kind, method, upload } = request;
  checkVersion(request, await current(base, request, id));
  const twin = await twinOf(base, request);
  if (twin?.url && twin.id !== id) {
    const canonical = canonicalOf({ url: twin.url, version: twin.version });
    const message = `${canonical} is stored already, as ${kind}/${twin.id}. Update that one, or change the URL or the version.`;
    throw failure('conflict', message, { code: 'duplicate' });
  }
  const { head, resource } = await base.store.save({ release: base.release, kind }, id, { method, ...upload });
  return {
    status: head.created ? 201 : 200,
    head,
    ...contentOf(resource, upload.fml),
    location: locationOf(head),
    issues: await uploadWarnings(base, request, head),
  };
}

function locationOf({ kind, id, versionId }: VersionHead): string {
  return `${kind}/${id}/_history/${versionId}`;
}

export async function remove(base: WritableBase, request: RestRequest): Promise<Answer> {
  const { kind, id, query } = request;
  const { stored, readOnly } =
    id === undefined
      ? await findByCondition(base, kind, query)
      : { stored: await current(base, request, id), readOnly: [await findReadOnly(base, kind, id)] };
  if (!stored && readOnly[0]) {
    const message = `${kind}/${readOnly[0].id} is ${describeReadOnly(readOnly[0])}, which cannot be deleted.`;
    throw new HttpError(405, 'not-supported', message, { Allow: 'GET, HEAD, PUT' });
  }
  checkVersion(request, stored);
  const deletion = stored && (await base.store.remove(stored, stored.id));
  const head = deletion && { ...deletion, url: stored.url, version: stored.version };
  const message = head ? `Deleted ${kind}/${head.id}.` : `There is no such ${kind}, so nothing was deleted.`;
  return {
    status: 200,
    head,
    issues: [{ severity: 'information', code: head ? 'informational' : 'not-found', message }],
  };
}
