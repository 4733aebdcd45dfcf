import type { ServerSettings } from '../settings/settings.js';
import type { Runtime } from '../workers/runtime.js';
import type { BodyBudget } from './body.js';
import type { JobService } from './jobs/service.js';
import type { Metrics } from './metrics.js';
import type { BaseRoute, Operation, Route } from './route.js';

export interface RouteTables {
  readonly root: readonly Route[];
  /** With those of the operations. */
  readonly base: readonly BaseRoute[];
  readonly operations: readonly Operation[];
}

/** The parts of one server. */
export interface Services extends Runtime {
  readonly settings: ServerSettings;
  readonly routes: RouteTables;
  readonly metrics: Metrics;
  readonly jobs: JobService;
  readonly bodyBudget: BodyBudget;
}
