import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { Request } from 'express';
import { parseJson } from '../../../formats/json-text.js';
import { failure, warning, type Issue } from '../../../model/issue.js';
import type { Resource } from '../../../model/json.js';
import { BaseCall, type Body } from '../../call.js';
import { HttpError } from '../../http-error.js';
import type { Reply } from '../../reply.js';
import type { Answer } from '../exchange.js';
import { bodyOf, matchPath, type BundleEntry } from './entry.js';

/** An entry as a route sees it: the batch's client and connection, with the entry's own URL and body. */
class EntryCall extends BaseCall {
  private readonly content: Body;

  constructor(batch: BaseCall, entry: BundleEntry, params: Record<string, string>) {
    const content = bodyOf(entry);
    const { host, 'x-forwarded-host': forwardedHost, 'x-forwarded-proto': forwardedProto } = batch.request.headers;
    const headers = {
      host,
      'x-forwarded-host': forwardedHost,
      'x-forwarded-proto': forwardedProto,
      'x-request-id': batch.id,
      'content-type': content.mediaType,
      accept: 'application/fhir+json',
    };
    const query = new URLSearchParams([...entry.query].filter(([name]) => name !== '_format'));
    const own = { method: entry.method, url: `${entry.path}?${query}`, params, headers };
    const request = Object.create(batch.request, Object.getOwnPropertyDescriptors(own)) as Request;
    super(request, batch.response, batch.services, batch.release);
    this.client = batch.client;
    this.content = content;
  }

  override async body(): Promise<Body> {
    return this.content;
  }

  override stream(): Readable {
    return Readable.from([this.content.data]);
  }
}

/** Runs an entry that is an operation, or any other route of the base. Such an entry gets an audit line of its own. */
export async function callRoute(batch: BaseCall, entry: BundleEntry): Promise<Answer> {
  const { routes, log } = batch.services;
  const fitting = routes.base.filter(({ path }) => path !== '/' && matchPath(path, entry.path));
  const route = fitting.find(({ method }) => method === entry.method);
  if (!route && fitting.length)
    throw new HttpError(405, 'not-supported', `${entry.method} is not allowed on ${entry.path}.`);
  if (!route) throw failure('not-found', `There is nothing at ${entry.path}. See metadata for what this base has.`);
  const call = new EntryCall(batch, entry, matchPath(route.path, entry.path) ?? {});
  if (route.right !== 'any' && route.right !== 'public') call.require(route.right);
  let succeeded = false;
  try {
    const reply = await route.handle(call);
    succeeded = true;
    return { status: reply.status ?? 200, resource: await resourceIn(reply), issues: droppedIn(reply) };
  } finally {
    const line = { requestId: call.id, client: call.client.id, route: route.path, audit: route.audit, succeeded };
    if (route.audit) log.info({ ...line, ...call.logged }, 'audit');
  }
}

async function resourceIn({
  resource,
  body,
  format,
  headers,
  isResource = true,
}: Reply): Promise<Resource | undefined> {
  if (resource || body === undefined) return resource;
  const data = body instanceof Readable ? await buffer(body) : Buffer.from(body);
  if (format === 'json' && isResource) return parseJson(data.toString()) as Resource;
  const contentType = headers?.['Content-Type'] ?? (format === 'fml' ? 'text/fhir-mapping' : `application/${format}`);
  return { resourceType: 'Binary', contentType, data: data.toString('base64') };
}

/** An entry has no headers, so the count of a run's warnings goes into its outcome. */
function droppedIn({ headers }: Reply): Issue[] {
  const count = headers?.['X-Smelter-Warnings'];
  return count ? [warning(`There were warnings: ${count}. Add explain=true to see them.`)] : [];
}
