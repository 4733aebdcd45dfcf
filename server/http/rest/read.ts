import { isId, readOnlyById } from '../../catalog/ids.js';
import { parseJson } from '../../formats/json-text.js';
import { mapFromResource } from '../../language/from-resource.js';
import { failure } from '../../model/issue.js';
import type { Resource } from '../../model/json.js';
import type { VersionHead } from '../../store/resources.js';
import { HttpError } from '../http-error.js';
import { namesVersion, type Answer, type Base, type RestRequest } from './exchange.js';
import { findReadOnly, resourceOf } from './read-only.js';
import { subsetOf } from './subset.js';

type Content = Pick<Answer, 'fml'> & { readonly resource: Resource };

export function contentOf(resource: Resource, text: string | undefined): Content {
  if (resource.resourceType !== 'StructureMap') return { resource };
  return { resource, fml: () => text ?? mapFromResource(resource).text() };
}

export async function readStored(base: Base, head: VersionHead): Promise<Content> {
  const { json, fml } = await base.store.resources.content(head.sequence);
  return contentOf(parseJson(json) as Resource, fml);
}

export async function read(base: Base, request: RestRequest): Promise<Answer> {
  const { kind, id = '' } = request;
  const head = isId(id) ? await base.store.resources.latest({ release: base.release, kind }, id) : undefined;
  if (head && head.method !== 'DELETE') return storedAnswer(base, request, head);
  const readOnly = await findReadOnly(base, kind, id);
  if (readOnly) {
    const fml = kind === 'StructureMap' ? () => readOnly.entry.parsedMap().text() : undefined;
    return inPart(base, request, { status: 200, resource: resourceOf(readOnly), fml });
  }
  if (head)
    throw new HttpError(
      410,
      'deleted',
      `${kind}/${id} was deleted. Its earlier versions are at ${kind}/${id}/_history.`,
    );
  const hidden = readOnlyById(base.layers, kind).get(id);
  const reason = hidden ? `is hidden by a stored resource: see ${kind}?url=${hidden.entry.url}` : 'does not exist.';
  throw failure('not-found', `${kind}/${id} ${reason}`);
}

export async function readVersion(base: Base, request: RestRequest): Promise<Answer> {
  const { kind, id = '', versionId = '' } = request;
  const head =
    isId(id) && /^[1-9]\d{0,14}$/.test(versionId)
      ? await base.store.resources.version({ release: base.release, kind }, id, Number(versionId))
      : undefined;
  if (!head) throw failure('not-found', `${kind}/${id} has no version ${versionId}.`);
  if (head.method === 'DELETE')
    throw new HttpError(410, 'deleted', `Version ${versionId} of ${kind}/${id} is its deletion.`);
  return storedAnswer(base, request, head);
}

async function storedAnswer(base: Base, request: RestRequest, head: VersionHead): Promise<Answer> {
  if (isUnchanged(request, head)) return { status: 304, head };
  return inPart(base, request, { status: 200, head, ...(await readStored(base, head)) });
}

function isUnchanged({ ifNoneMatch, ifModifiedSince = '' }: RestRequest, head: VersionHead): boolean {
  if (ifNoneMatch !== undefined) return namesVersion(ifNoneMatch, head);
  // An HTTP date has whole seconds.
  return Math.floor(Date.parse(head.lastUpdated) / 1000) * 1000 <= Date.parse(ifModifiedSince);
}

function inPart(base: Base, { query }: RestRequest, answer: Answer & { resource: Resource }): Answer {
  const subset = subsetOf(query, base.release);
  return subset ? { ...answer, resource: subset(answer.resource) } : answer;
}
