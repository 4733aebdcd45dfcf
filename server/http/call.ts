import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import type { Request, Response } from 'express';
import { splitCanonical } from '../catalog/version.js';
import type { Content } from '../formats/content.js';
import type { ServedRelease } from '../model/release.js';
import type { Right } from '../settings/access-settings.js';
import type { RunOptions } from '../workers/pool.js';
import type { TaskInput, TaskName, TaskOutput } from '../workers/tasks/index.js';
import { nobody, requireRight, type Client } from './access/client.js';
import { bodyStream, readBody } from './body.js';
import { negotiate, type Wanted } from './negotiation.js';
import type { Services } from './services.js';

export type Body = Content & { readonly data: Buffer };

/** One request, as a route sees it. */
export class Call {
  /** In the reply's `X-Request-Id` and in the log. */
  readonly id: string;
  /** As it came, without the `?`. */
  readonly queryText: string;
  readonly query: URLSearchParams;
  /** By `_format`, then `Accept`. Absent if the client takes nothing that is served. */
  readonly acceptable: Wanted | undefined;
  client: Client = nobody;
  /** The fields of the request's log line. */
  readonly logged: Record<string, unknown> = {};
  private reading: Promise<Body> | undefined = undefined;

  constructor(
    readonly request: Request,
    readonly response: Response,
    readonly services: Services,
    /** Of the FHIR base. Outside of those, `--fhir-version`. */
    readonly release: ServedRelease,
  ) {
    const given = this.header('x-request-id');
    this.id = given !== undefined && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID();
    const mark = request.url.indexOf('?');
    this.queryText = mark < 0 ? '' : request.url.slice(mark + 1);
    this.query = new URLSearchParams(this.queryText);
    this.acceptable = negotiate(this.query.get('_format'), request.headers.accept);
  }

  /** The values of the path's `:names`. */
  get params(): Readonly<Record<string, string | undefined>> {
    return this.request.params as Record<string, string>;
  }

  get wanted(): Wanted {
    return this.acceptable ?? {};
  }

  /** The format that the client asks for, if it is one that any resource has. */
  get format(): 'json' | 'xml' | undefined {
    return this.wanted.format === 'fml' ? undefined : this.wanted.format;
  }

  get pretty(): boolean {
    return this.query.get('_pretty') === 'true';
  }

  /** The server's URL as the client knows it, without a slash at the end. */
  get serverUrl(): string {
    const { protocol, host = 'localhost' } = this.request;
    return this.services.settings.publicUrl?.replace(/\/+$/, '') ?? `${protocol}://${host}`;
  }

  /** Whether the client has hung up. */
  get aborted(): boolean {
    return this.request.socket.destroyed;
  }

  /** By its name in lower case. */
  header(name: string): string | undefined {
    return this.request.headers[name]?.toString();
  }

  /** A preference of the `Prefer` header: `minimal` for `return`, and an empty text for `respond-async`. */
  prefer(name: string): string | undefined {
    for (const preference of this.header('prefer')?.split(/[,;]/) ?? []) {
      const [key, value = ''] = preference.split('=').map((part) => part.trim());
      if (key?.toLowerCase() === name) return value.replaceAll('"', '');
    }
    return undefined;
  }

  /** Decompressed, and within the limits. */
  body(): Promise<Body> {
    const { settings, bodyBudget } = this.services;
    const mediaType = this.header('content-type');
    this.reading ??= readBody(this.request, this.response, settings, bodyBudget).then((data) => ({ data, mediaType }));
    return this.reading;
  }

  /** In place of `body`: decompressed, and with no limit on size or time. */
  stream(): Readable {
    return bodyStream(this.request);
  }

  require(right: Right): void {
    requireRight(this.client, right, this.services.settings);
  }

  /** Adds to the request's log line. An `audit` field, which names the action, makes it an audit line. No patient data. */
  audit(fields: Readonly<Record<string, unknown>>): void {
    Object.assign(this.logged, fields);
  }

  /** Runs a task in a worker thread, until it ends or the client hangs up. */
  run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    options?: Partial<RunOptions>,
  ): Promise<TaskOutput<Name>> {
    return this.services.pool.run(name, input, {
      release: this.release,
      signal: this,
      link: (code) => this.services.jobs.link(this.client.id, code),
      onFailedMap: (canonical) => this.auditMap(splitCanonical(canonical)),
      ...options,
    });
  }

  auditMap({ url, version }: { readonly url: string; readonly version?: string }): void {
    this.audit({ map: url, version });
  }
}

/** A request under a FHIR base. */
export class BaseCall extends Call {
  /** The base's URL as the client called it, without a slash at the end. */
  get baseUrl(): string {
    return this.serverUrl + this.request.baseUrl;
  }
}
