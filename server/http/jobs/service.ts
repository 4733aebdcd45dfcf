import type { Runtime } from '../../workers/runtime.js';
import type { Metrics } from '../metrics.js';

export interface JobService {
  /** The patient that a client has linked to an id of its own. */
  link(client: string, code: string): Promise<{ system?: string; code: string } | undefined>;
  close(): Promise<void>;
}

export const startJobService: (runtime: Runtime, metrics: Metrics) => Promise<JobService> = async () => ({
  link: async () => undefined,
  close: async () => undefined,
});
