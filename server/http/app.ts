import compression from 'compression';
import cors from 'cors';
import express, { Router, type Express, type NextFunction, type Request, type Response } from 'express';
import helmet from 'helmet';
import { failure } from '../model/issue.js';
import { releaseFacts, servedReleases, type ServedRelease } from '../model/release.js';
import type { ServerSettings } from '../settings/settings.js';
import type { RateLimit } from './access/rate.js';
import { BaseCall, Call } from './call.js';
import { dispatcher, type Dispatch, type Endpoint } from './dispatch.js';
import { HttpError } from './http-error.js';
import type { Route } from './route.js';
import type { Services } from './services.js';

const exposedHeaders = [
  'Content-Location',
  'ETag',
  'Last-Modified',
  'Location',
  'Retry-After',
  'Warning',
  'WWW-Authenticate',
  'X-Progress',
  'X-Request-Id',
  'X-Smelter-Warnings',
];

export async function createApp(services: Services, rate: RateLimit): Promise<Express> {
  const { settings, routes } = services;
  const dispatch = await dispatcher(services, rate);
  const app = express().disable('x-powered-by').set('query parser', false);
  trustProxies(app, settings.trustProxy);
  // Pages are also served by plain HTTP on a network address, where an upgrade to HTTPS would break them.
  app.use(helmet({ contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } }));
  if (settings.corsOrigin.length) {
    const origin = settings.corsOrigin.includes('*') ? '*' : [...settings.corsOrigin];
    app.use(cors({ origin, exposedHeaders, maxAge: 600 }));
  }
  const compress = compression({
    filter: (_, response) => /(?<!nd)json|xml|text|script/.test(String(response.getHeader('content-type'))),
  });
  app.use((request, response, next) => {
    // Some clients escape the `$` of an operation.
    if (request.url.includes('/%24')) request.url = request.url.replace(/^([^?]*\/)%24/, '$1$$');
    // Others put a slash after a base URL that ends in one.
    if (request.url.includes('//')) request.url = request.url.replace(/^\/[^?]*/, (path) => path.replace(/\/+/g, '/'));
    if (request.headers['accept-encoding']) compress(request, response, next);
    else next();
  });
  const rootCall = (request: Request, response: Response): Call =>
    new Call(request, response, services, settings.fhirVersion);
  const root = routerOf(routes.root, dispatch, rootCall);
  // The bases come first, for speed, except one that would hide the other routes.
  if (settings.basePath === '') {
    const isBatch = ({ method, path }: Request): boolean => method === 'POST' && path === '/';
    app.use((request, response, next) => (isBatch(request) ? next() : root(request, response, next)));
  }
  for (const [path, release] of basesOf(settings)) {
    const baseCall = (request: Request, response: Response): BaseCall =>
      new BaseCall(request, response, services, release);
    app.use(path || '/', routerOf(routes.base, dispatch, baseCall));
  }
  if (settings.basePath !== '') app.use(root);
  app.use((request, response) => dispatch(refusal(notFound), rootCall(request, response)));
  // Express knows a handler of errors by its four parameters.
  app.use((error: Error, request: Request, response: Response, next: NextFunction) =>
    response.headersSent
      ? next(error)
      : dispatch(
          refusal(() => error),
          rootCall(request, response),
        ),
  );
  return app;
}

function trustProxies(app: Express, proxies: readonly string[]): void {
  try {
    if (proxies.length) app.set('trust proxy', proxies);
  } catch (error) {
    throw failure('usage', `--trust-proxy: ${(error as Error).message}.`);
  }
}

function basesOf({ basePath, fhirVersion }: ServerSettings): Map<string, ServedRelease> {
  const own = new Map(servedReleases.map((release) => [`/${releaseFacts[release].name.toLowerCase()}`, release]));
  if ((own.get(basePath.toLowerCase()) ?? fhirVersion) !== fhirVersion) {
    throw failure(
      'usage',
      `--base-path ${basePath} is the base of another release than --fhir-version ${fhirVersion}.`,
    );
  }
  const second = [basePath, fhirVersion] as const;
  return new Map(basePath === '' ? [...own, second] : [second, ...own]);
}

function routerOf<Context extends Call>(
  routes: readonly Route<Context>[],
  dispatch: Dispatch,
  callOf: (request: Request, response: Response) => Context,
): Router {
  const router = Router({ caseSensitive: true });
  for (const path of new Set(routes.map((route) => route.path))) {
    const byMethod = new Map<string, Endpoint<Context>>(
      routes.filter((route) => route.path === path).map((route) => [route.method, route]),
    );
    const wrongMethod = refusal((call) => notAllowed(call, path, [...byMethod.keys()]));
    router.all(path, (request, response) => {
      const route = byMethod.get(request.method === 'HEAD' ? 'GET' : request.method) ?? wrongMethod;
      return dispatch(route, callOf(request, response));
    });
  }
  return router;
}

function refusal(errorOf: (call: Call) => Error): Endpoint<Call> {
  return { path: 'none', right: 'public', handle: (call) => Promise.reject(errorOf(call)) };
}

function notFound({ request, services }: Call): Error {
  const bases = [...basesOf(services.settings).keys()].map((path) => path || '/').join(', ');
  const path = request.baseUrl + request.path;
  return failure('not-found', `There is nothing at ${path}. The FHIR bases are ${bases}; see metadata under each.`);
}

function notAllowed(call: Call, path: string, methods: readonly string[]): Error {
  const { method, path: asked } = call.request;
  if (asked.includes('/$') && !path.includes('/$')) return notFound(call);
  const allowed = methods.join(', ');
  return new HttpError(405, 'not-supported', `${method} is not allowed here. Use ${allowed}.`, { Allow: allowed });
}
