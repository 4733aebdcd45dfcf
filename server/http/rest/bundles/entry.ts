import { definitionKinds } from '../../../catalog/catalog.js';
import type { Content } from '../../../formats/content.js';
import { stringifyJson } from '../../../formats/json-text.js';
import { failure } from '../../../model/issue.js';
import { isResource, objectOf, textOf, type JsonObject, type Resource } from '../../../model/json.js';
import type { BaseCall } from '../../call.js';
import { isStrict } from '../base.js';
import type { RestRequest, WriteRequest } from '../exchange.js';
import { interactions, type Interaction } from '../interactions.js';
import { readUpload } from '../uploads.js';

/** The request in one entry of a batch or a transaction. */
export interface BundleEntry {
  readonly method: string;
  /** Below the base, with a slash at the start. */
  readonly path: string;
  readonly query: URLSearchParams;
  readonly request: JsonObject;
  readonly resource?: Resource;
  readonly fullUrl?: string;
}

/** An entry that is about a definition, with its upload read. */
export type Step =
  | (Extract<Interaction, { effect: 'read' | 'remove' }> & { readonly request: RestRequest })
  | { readonly effect: 'save'; readonly request: WriteRequest };

export function readEntry({ baseUrl }: BaseCall, entry: JsonObject): BundleEntry {
  const request = objectOf(entry.request) ?? {};
  const resource = isResource(entry.resource) ? entry.resource : undefined;
  const method = textOf(request.method)?.toUpperCase();
  // HAPI's client leaves out the URL of a create.
  const url = textOf(request.url) ?? (method === 'POST' ? resource?.resourceType : undefined);
  if (!method || !url) throw failure('usage', 'The entry needs request.method and request.url.', { code: 'required' });
  const relative = url.startsWith(`${baseUrl}/`) ? url.slice(baseUrl.length) : url;
  const [path = '', ...query] = relative.split('?');
  return {
    method,
    path: `/${path.replace(/^\/|\/$/g, '').replace('%24', '$')}`,
    query: new URLSearchParams(query.join('?')),
    request,
    resource,
    fullUrl: textOf(entry.fullUrl),
  };
}

/** The values of a pattern's `:names`, if the path fits it. */
export function matchPath(pattern: string, path: string): Record<string, string> | undefined {
  const [wanted, given] = [pattern.split('/'), path.split('/')];
  const params: Record<string, string> = {};
  const fits = (segment: string, at: number): boolean => {
    const name = wanted[at];
    if (!name?.startsWith(':')) return name === segment;
    params[name.slice(1)] = segment;
    return !segment.startsWith('$');
  };
  return wanted.length === given.length && given.every(fits) ? params : undefined;
}

/** A Binary stands for its data, which is how FML and CDA travel in a Bundle. */
export function bodyOf({ resource }: BundleEntry): Content & { readonly data: Buffer } {
  if (resource?.resourceType === 'Binary') {
    return { data: Buffer.from(textOf(resource.data) ?? '', 'base64'), mediaType: textOf(resource.contentType) };
  }
  return { data: Buffer.from(resource ? stringifyJson(resource) : ''), mediaType: 'application/fhir+json' };
}

/** Checks the client's right and reads the upload. Nothing, if the entry is no interaction with a definition. */
export async function stepOf(call: BaseCall, entry: BundleEntry): Promise<Step | undefined> {
  const kind = definitionKinds.find((one) => one === entry.path.split('/')[1]);
  if (!kind) return undefined;
  for (const interaction of interactions) {
    const params = matchPath(`/${kind}${interaction.path}`, entry.path);
    if (!params || interaction.method !== (entry.method === 'HEAD' ? 'GET' : entry.method)) continue;
    call.require(interaction.effect === 'read' ? 'read' : 'write');
    const request: RestRequest = {
      kind,
      ...params,
      query: entry.query,
      strict: isStrict(call),
      ifMatch: textOf(entry.request.ifMatch),
      ifNoneMatch: textOf(entry.request.ifNoneMatch),
      ifModifiedSince: textOf(entry.request.ifModifiedSince),
      ifNoneExist: textOf(entry.request.ifNoneExist),
    };
    if (interaction.effect !== 'save') return { ...interaction, request };
    if (!entry.resource) throw failure('usage', `The entry needs a ${kind} as its resource.`, { code: 'required' });
    const upload = await readUpload(call, kind, bodyOf(entry));
    return { effect: 'save', request: { ...request, method: interaction.method, upload } };
  }
  return undefined;
}
