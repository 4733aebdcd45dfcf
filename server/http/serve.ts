import type { ServerSettings } from '../settings/settings.js';
import type { Runtime } from '../workers/runtime.js';
import { rateLimit } from './access/rate.js';
import { createApp } from './app.js';
import { startJobService } from './jobs/service.js';
import { listen } from './listener.js';
import { createMetrics } from './metrics.js';
import { routes } from './routes.js';

/** Puts HTTP and the jobs on a runtime, and gives the URL. What must be closed later is added to `opened`. */
export async function serve(
  runtime: Runtime & { readonly settings: ServerSettings },
  opened: { close(): unknown }[],
): Promise<string> {
  const metrics = await createMetrics(runtime.pool);
  const rate = rateLimit(runtime.settings.maxRequestRate);
  opened.push(rate);
  const jobs = await startJobService(runtime, metrics);
  opened.push(jobs);
  const app = await createApp({ ...runtime, routes, metrics, jobs, bodyBudget: { held: 0 } }, rate);
  const listener = await listen(runtime.settings, app);
  opened.push(listener);
  return listener.url;
}
