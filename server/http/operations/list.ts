import type { Operation } from '../route.js';
import { operationRequest } from './operation-request.js';
import { output } from './parameters.js';

export const list: Operation = {
  code: 'list',
  resource: 'StructureMap',
  levels: ['type'],
  methods: ['GET', 'POST'],
  right: 'read',
  summary: 'Lists the stored, loaded and package maps.',
  parameters: [output('return', '1..1', 'Bundle', 'A searchset with the URL, version, name and title of each map.')],
  handle: async (call) => call.run('list', { ...(await operationRequest(call)), baseUrl: call.baseUrl }),
};
