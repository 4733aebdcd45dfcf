import { jobRoutes } from './jobs/routes.js';
import { monitoringRoutes } from './monitoring-routes.js';
import { operations } from './operations/index.js';
import { packageRoutes } from './packages/routes.js';
import { restRootRoutes, restRoutes } from './rest/routes.js';
import { routesOfOperation } from './route.js';
import type { RouteTables } from './services.js';
import { workbenchRoutes } from './workbench-routes.js';

/** Every route. Operations come first, since `$list` would also pass for an id. */
export const routes: RouteTables = {
  root: [...monitoringRoutes, ...jobRoutes, ...restRootRoutes, ...workbenchRoutes],
  base: [...operations.flatMap(routesOfOperation), ...packageRoutes, ...restRoutes],
  operations,
};
