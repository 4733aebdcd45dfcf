import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import {
  createServer,
  IncomingMessage,
  ServerResponse,
  STATUS_CODES,
  type Server,
  type ServerOptions,
} from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Express } from 'express';
import { failure } from '../model/issue.js';
import { operationOutcome } from '../model/outcome.js';
import type { ServerSettings } from '../settings/settings.js';

export interface Listener {
  readonly url: string;
  /** Takes no more connections, and waits for the running requests for as long as the settings allow. */
  close(): Promise<void>;
}

const timeouts = {
  // A bulk upload may take hours. Other bodies have a limit of their own.
  requestTimeout: 0,
  headersTimeout: 60_000,
  // Longer than the minute for which load balancers keep a connection.
  keepAliveTimeout: 65_000,
};

/**
 * Express changes the prototype of each request and response, after which every access to them is slow. Those of these
 * classes have that prototype from the start.
 */
function messageClasses(app: Express): ServerOptions {
  class Request extends IncomingMessage {}
  class Response<Incoming extends IncomingMessage> extends ServerResponse<Incoming> {}
  app.request = Object.setPrototypeOf(Request.prototype, app.request) as Express['request'];
  app.response = Object.setPrototypeOf(Response.prototype, app.response) as Express['response'];
  return { IncomingMessage: Request, ServerResponse: Response };
}

async function createListener({ tlsCert, tlsKey }: ServerSettings, app: Express): Promise<Server> {
  const options = { ...timeouts, ...messageClasses(app) };
  if (!tlsCert || !tlsKey) return createServer(options);
  const https = await import('node:https');
  try {
    return https.createServer({ ...options, cert: readFileSync(tlsCert), key: readFileSync(tlsKey) });
  } catch (error) {
    throw failure('usage', `Cannot use --tls-cert and --tls-key: ${(error as Error).message}.`);
  }
}

const malformed = new Map<string | undefined, [status: number, message: string]>([
  ['HPE_HEADER_OVERFLOW', [431, 'The URL and the headers are too large. Send long values in the body.']],
  ['ERR_HTTP_REQUEST_TIMEOUT', [408, 'The headers did not arrive within a minute.']],
]);

/** A request that never reaches the app gets an OperationOutcome as well. */
function refuseMalformed(
  error: NodeJS.ErrnoException,
  socket: Duplex & { _httpMessage?: { headersSent: boolean } },
): void {
  const [status, message] = malformed.get(error.code) ?? [400, 'This is not a well-formed HTTP request.'];
  const body = JSON.stringify(operationOutcome([{ severity: 'error', code: 'structure', message }]));
  const head = `Connection: close\r\nContent-Type: application/fhir+json\r\nContent-Length: ${body.length}`;
  if (socket.writable && !socket._httpMessage?.headersSent) {
    socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${head}\r\n\r\n${body}`);
  }
  socket.destroy();
}

export async function listen(settings: ServerSettings, app: Express): Promise<Listener> {
  const { host, port, tlsCert, maxStopTime } = settings;
  let closing = false;
  const server = await createListener(settings, app);
  server.on('request', (request, response) => {
    if (closing) response.setHeader('Connection', 'close');
    app(request, response);
  });
  server.on('clientError', refuseMalformed);
  await once(server.listen(port, host), 'listening').catch(({ code, message }: NodeJS.ErrnoException) => {
    const reason = code === 'EADDRINUSE' ? 'another program has that port. Choose one with --port' : message;
    throw failure('usage', `Cannot listen on ${host}:${port}: ${reason}.`);
  });
  const address = server.address() as AddressInfo;
  const name = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return {
    url: `${tlsCert ? 'https' : 'http'}://${name}:${address.port}`,
    async close() {
      closing = true;
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), maxStopTime);
      await once(server.close(), 'close');
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
