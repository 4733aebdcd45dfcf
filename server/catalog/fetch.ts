import { failure, SmelterError } from '../model/issue.js';

export interface FetchOptions {
  /** Each is `host` (any port), `host:port`, `*.domain`, or an origin such as `https://host`. */
  readonly hosts: readonly string[] | 'any';
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
  /** Of the reply's body, after any decompression. Default 16 MB. */
  readonly maxBytes?: number;
  /** For the whole exchange, redirects and body included. Default 30 s. */
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
  /** For a long download: each piece of the body is reported, and starts the time-out anew. */
  readonly onProgress?: (received: number, total: number | undefined) => void;
}

export interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly body: Buffer;
}

const maxRedirects = 5;
const hostPattern = /^(?:(https?):\/\/)?(\*\.)?(\[[^\]]+\]|[^:/]+)(?::(\d+))?\/?$/;

/** Whether this is an HTTP or HTTPS URL, without credentials, on one of the hosts. */
export function isAllowedUrl(address: string, hosts: FetchOptions['hosts']): boolean {
  if (!URL.canParse(address)) return false;
  const url = new URL(address);
  if (!['http:', 'https:'].includes(url.protocol) || url.username || url.password) return false;
  return hosts === 'any' || hosts.some((host) => fitsHost(url, host));
}

function fitsHost(url: URL, host: string): boolean {
  const [, scheme, wildcard, name, port] = hostPattern.exec(host.trim().toLowerCase()) ?? [];
  if (name === undefined || (scheme && `${scheme}:` !== url.protocol)) return false;
  const usualPort = url.protocol === 'https:' ? '443' : '80';
  if ((port ?? scheme) !== undefined && (port ?? usualPort) !== (url.port || usualPort)) return false;
  return wildcard ? url.hostname.endsWith(`.${name}`) : url.hostname === name;
}

/**
 * Smelter's one way out to the network. Any status is a reply. It fails with `failed` for a host that is not allowed,
 * at first or after a redirect, with `too-large`, and with `unavailable` for what another try may mend.
 */
export async function guardedFetch(address: string, options: FetchOptions): Promise<Reply> {
  const { timeoutMs = 30_000, signal } = options;
  const clock = new AbortController();
  const timer = setTimeout(() => clock.abort(), timeoutMs);
  try {
    const response = await follow(address, options, signal ? AbortSignal.any([signal, clock.signal]) : clock.signal);
    const body = await readBody(response, options, timer);
    return { status: response.status, headers: response.headers, body };
  } catch (error) {
    if (error instanceof SmelterError || signal?.aborted) throw error;
    const reason = clock.signal.aborted ? `no answer within ${timeoutMs / 1000} s` : causeOf(error);
    throw failure('unavailable', `The request to ${hostOf(address)} failed: ${reason}.`);
  } finally {
    clearTimeout(timer);
    clock.abort();
  }
}

async function follow(address: string, options: FetchOptions, signal: AbortSignal): Promise<Response> {
  const { hosts, method = 'GET' } = options;
  const body = options.body as BodyInit | undefined;
  const headers = new Headers(options.headers);
  let url = address;
  for (let redirects = 0; redirects <= maxRedirects; redirects++) {
    if (!isAllowedUrl(url, hosts)) {
      const how = redirects ? `${hostOf(address)} redirected to ${hostOf(url)}, which` : hostOf(url);
      throw failure('failed', `${how} is not an allowed host.`, { code: 'forbidden' });
    }
    const response = await fetch(url, { method, headers, body, signal, redirect: 'manual' });
    const location = response.headers.get('location');
    // After 301, 302 or 303 a POST would become a GET, and seem to succeed without its body.
    const followed = method === 'GET' ? [301, 302, 303, 307, 308] : [307, 308];
    if (location === null || !followed.includes(response.status)) return response;
    await response.body?.cancel();
    const next = new URL(location, url);
    if (new URL(url).protocol === 'https:' && next.protocol === 'http:') {
      throw failure('failed', `${hostOf(url)} redirected from HTTPS to HTTP.`, { code: 'forbidden' });
    }
    if (next.origin !== new URL(url).origin) for (const secret of ['authorization', 'cookie']) headers.delete(secret);
    url = next.href;
  }
  throw failure('failed', `${hostOf(address)} redirected more than ${maxRedirects} times.`);
}

async function readBody(response: Response, options: FetchOptions, timer: NodeJS.Timeout): Promise<Buffer> {
  const { maxBytes = 16 * 2 ** 20, onProgress } = options;
  const total = Number(response.headers.get('content-length')) || undefined;
  const chunks: Uint8Array[] = [];
  let received = 0;
  for await (const chunk of response.body ?? []) {
    received += chunk.length;
    if (Math.max(received, total ?? 0) > maxBytes) {
      throw failure('too-large', `The reply of ${hostOf(response.url)} is larger than ${maxBytes} bytes.`);
    }
    chunks.push(chunk);
    if (onProgress && response.ok) {
      timer.refresh();
      onProgress(received, total);
    }
  }
  return Buffer.concat(chunks);
}

/** Messages name the host alone, since a path or a query may hold a secret or a patient's identifier. */
function hostOf(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.username || url?.password) return `${url.host} with credentials in the URL`;
  return url?.protocol.startsWith('http') ? url.host : 'An address that is no HTTP URL';
}

function causeOf(error: unknown): string {
  const { cause, message } = error as Error;
  const { code, message: detail } = (cause ?? {}) as NodeJS.ErrnoException;
  return detail || code || message;
}
