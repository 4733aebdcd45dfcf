import type { Registry } from 'prom-client';
import type { Pool } from '../workers/pool.js';

export interface Metrics {
  /** This server's own, for further metrics. */
  readonly registry: Registry;
  observe(method: string, route: string, status: number, seconds: number): void;
}

const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

export async function createMetrics(pool: Pool): Promise<Metrics> {
  const { Counter, Gauge, Histogram, Registry } = await import('prom-client');
  const registry = new Registry();
  const registers = [registry];
  const requests = new Counter({
    name: 'smelter_requests_total',
    help: 'Requests answered.',
    labelNames: ['method', 'route', 'status'],
    registers,
  });
  const durations = new Histogram({
    name: 'smelter_request_duration_seconds',
    help: 'Time from the headers of a request to the end of its answer.',
    labelNames: ['route'],
    buckets,
    registers,
  });
  const gauges: [name: string, help: string, read: () => number][] = [
    ['smelter_queue_depth', 'Tasks that wait for a worker thread.', () => pool.load().waiting],
    ['smelter_workers', 'Worker threads.', () => pool.load().threads],
    ['smelter_workers_busy', 'Worker threads that run a task.', () => pool.load().busy],
    ['process_resident_memory_bytes', 'Resident memory, with that of all threads.', () => process.memoryUsage.rss()],
  ];
  for (const [name, help, read] of gauges) {
    const gauge: InstanceType<typeof Gauge> = new Gauge({ name, help, registers, collect: () => gauge.set(read()) });
  }
  return {
    registry,
    observe(method, route, status, seconds) {
      requests.inc({ method, route, status });
      durations.observe({ route }, seconds);
    },
  };
}
