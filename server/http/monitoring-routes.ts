import type { Route } from './route.js';

export const monitoringRoutes: readonly Route[] = [
  {
    method: 'GET',
    path: '/health',
    summary: 'Answers 200 when the server is ready to transform.',
    right: 'public',
    async handle({ services }) {
      await services.store.sequence();
      return { body: '{"status":"ok"}', format: 'json', isResource: false };
    },
  },
  {
    method: 'GET',
    path: '/metrics',
    summary: 'Counts, latency and queue depth as Prometheus text.',
    right: 'read',
    async handle({ services }) {
      const { registry } = services.metrics;
      return { body: await registry.metrics(), headers: { 'Content-Type': registry.contentType } };
    },
  },
];
