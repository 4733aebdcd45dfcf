import type { Services } from './services.js';
import { identifier } from './access/credentials.js';
import { browserGuard } from './access/exposure.js';
import type { RateLimit } from './access/rate.js';
import { nobody } from './access/client.js';
import { BaseCall, type Call } from './call.js';
import { HttpError } from './http-error.js';
import { releaseIn } from './negotiation.js';
import { failureReply, send } from './reply.js';
import type { Route } from './route.js';

export type Endpoint<Context extends Call> = Pick<Route<Context>, 'path' | 'right' | 'audit' | 'handle'>;

/** Takes a request through the guards to its route, answers it and logs it. It never fails. */
export type Dispatch = <Context extends Call>(route: Endpoint<Context>, call: Context) => Promise<void>;

export async function dispatcher({ settings }: Services, rate: RateLimit): Promise<Dispatch> {
  const guardAgainstBrowsers = browserGuard(settings);
  const identify = await identifier(settings);

  async function admit(right: Route['right'], call: Call): Promise<void> {
    guardAgainstBrowsers(call);
    if (right === 'public') return;
    try {
      call.client = await identify(call);
    } finally {
      // Refused credentials count too, so that keys cannot be guessed at any speed.
      await rate.count(call.client.id === nobody.id ? `address:${addressOf(call)}` : call.client.id);
    }
    if (right !== 'any') call.require(right);
  }

  return async (route, call) => {
    const start = performance.now();
    const { response } = call;
    response.setHeader('X-Request-Id', call.id);
    let hasLeft: boolean;
    try {
      await admit(route.right, call);
      if (call instanceof BaseCall) checkMediaTypes(call);
      const reply = await route.handle(call);
      hasLeft = call.aborted;
      await send(call, reply);
    } catch (error) {
      hasLeft = call.aborted;
      const reply = failureReply(call, error);
      if (response.headersSent) response.destroy();
      // JSON can hold whatever a message quotes, which XML cannot.
      else await send(call, reply).catch(() => send(call, { ...reply, format: 'json' }));
    }
    record(route, call, hasLeft ? hungUp : response.statusCode, performance.now() - start);
  };
}

function addressOf({ request, services }: Call): string | undefined {
  return services.settings.trustProxy.length ? request.ip : request.socket.remoteAddress;
}

function checkMediaTypes(call: Call): void {
  releaseIn(call.header('content-type'), 415);
  releaseIn(call.header('accept'), 406);
  if (call.acceptable) return;
  throw new HttpError(406, 'not-supported', 'Ask for application/fhir+json or application/fhir+xml.');
}

/** The status under which a request is recorded whose client left before the answer. */
const hungUp = 499;

/** The URL is never logged: its path and query may hold a patient's identifier. */
function record({ path, right, audit }: Endpoint<never>, call: Call, status: number, took: number): void {
  const { log, metrics } = call.services;
  const { method } = call.request;
  metrics.observe(method, path, status, took / 1000);
  const line = {
    requestId: call.id,
    client: call.client.id,
    method,
    route: path,
    release: call instanceof BaseCall ? call.release : undefined,
    status,
    ms: Math.round(took * 10) / 10,
    audit,
    ...call.logged,
  };
  const level = status === 500 ? 'error' : right === 'public' && status < 400 ? 'debug' : 'info';
  log[level](line, line.audit ? 'audit' : 'request');
}
