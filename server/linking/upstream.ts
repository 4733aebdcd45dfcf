import { guardedFetch, type Reply } from '../catalog/fetch.js';
import { parseJson, stringifyJson } from '../formats/json-text.js';
import { failure, type SmelterError } from '../model/issue.js';
import { isResource, objectOf, objectsOf, textOf, type Resource } from '../model/json.js';

/** The FHIR server that holds the internal patients. */
export interface Upstream {
  /** Without a final slash. */
  readonly base: string;
  readonly token?: string;
}

export interface Question {
  /** Absolute, or relative to the base. */
  readonly url: string;
  readonly body?: Resource;
}

export type Answer = { readonly bundle: Resource } | { readonly poll: string; readonly afterMs: number };

const defaultPollMs = 1000;
const longestPollMs = 300_000;

/** Asks for a page of patients. `polling` says that the URL is that of an asynchronous answer. */
export async function ask(
  upstream: Upstream,
  question: Question,
  polling: boolean,
  signal: AbortSignal,
): Promise<Answer> {
  const url = resolve(upstream, question.url);
  const reply = await send(upstream, url, question.body, signal);
  if (reply.status === 202 || (polling && reply.status === 429)) {
    const location = reply.headers.get('content-location') ?? reply.headers.get('location');
    if (location === null && !polling) throw unusable('202 without a Content-Location');
    return { poll: urlOf(location ?? url.href, url.href).href, afterMs: retryAfter(reply) };
  }
  // A server forgets its asynchronous answers when it restarts, and then the search must start again.
  if (polling && [404, 410].includes(reply.status)) throw refusal(reply.status, 'unavailable');
  if (reply.status !== 200) throw refusal(reply.status);
  return { bundle: searchsetIn(resourceOf(reply)) };
}

/** The patient, or nothing if the server has it no more. */
export async function readPatient(upstream: Upstream, id: string): Promise<Resource | undefined> {
  const reply = await send(upstream, resolve(upstream, `Patient/${encodeURIComponent(id)}`));
  if ([404, 410].includes(reply.status)) return undefined;
  if (reply.status !== 200) throw refusal(reply.status, 'unavailable');
  const patient = resourceOf(reply);
  if (patient.resourceType !== 'Patient' || patient.id !== id) throw unusable('something other than that patient');
  return patient;
}

function resolve({ base }: Upstream, url: string): URL {
  return urlOf(url, `${base}/`);
}

function urlOf(link: string, base: string): URL {
  if (URL.canParse(link, base)) return new URL(link, base);
  throw unusable('a link that is no URL');
}

function send(upstream: Upstream, url: URL, body?: Resource, signal?: AbortSignal): Promise<Reply> {
  return guardedFetch(url.href, {
    hosts: [new URL(upstream.base).origin],
    method: body ? 'POST' : 'GET',
    headers: {
      accept: 'application/fhir+json',
      // Some servers answer a repeated search from a cache, which would hide a namesake who was added since.
      'cache-control': 'no-cache',
      ...(body && { 'content-type': 'application/fhir+json' }),
      ...(upstream.token && { authorization: `Bearer ${upstream.token}` }),
    },
    body: body && stringifyJson(body),
    signal,
  });
}

function resourceOf({ body }: Reply): Resource {
  let json;
  try {
    json = parseJson(new TextDecoder('utf-8', { fatal: true }).decode(body));
  } catch {
    throw unusable('text that is not JSON in UTF-8');
  }
  if (!isResource(json)) throw unusable('JSON that is not a FHIR resource');
  return json;
}

/** An asynchronous answer comes wrapped in a batch-response. */
function searchsetIn(resource: Resource): Resource {
  if (resource.resourceType !== 'Bundle') throw unusable('a resource that is not a Bundle');
  if (resource.type !== 'batch-response') return resource;
  const [entry] = objectsOf(resource.entry);
  const status = parseInt(textOf(objectOf(entry?.response)?.status) ?? '200', 10);
  if (status >= 300) throw refusal(status);
  if (!isResource(entry?.resource)) throw unusable('an empty batch-response');
  return searchsetIn(entry.resource);
}

function retryAfter({ headers }: Reply): number {
  const text = headers.get('retry-after') ?? '';
  const ms = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
  return Number.isNaN(ms) ? defaultPollMs : Math.min(Math.max(ms, 100), longestPollMs);
}

function refusal(status: number, kind?: 'unavailable'): SmelterError {
  const passing = status >= 500 || status === 408 || status === 429;
  const advice = passing ? '' : ' Check --link-server, --link-token and --link-by.';
  return failure(kind ?? (passing ? 'unavailable' : 'failed'), `The patient server answered ${status}.${advice}`);
}

/** Often the page of a proxy that stands in for a server that is down, so it is worth another try. */
function unusable(what: string): SmelterError {
  return failure('unavailable', `The patient server answered with ${what}.`);
}
