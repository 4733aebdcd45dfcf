import type { Operation } from '../route.js';
import { operationRequest } from './operation-request.js';
import { input, output } from './parameters.js';

export const snapshot: Operation = {
  code: 'snapshot',
  resource: 'StructureDefinition',
  levels: ['type', 'instance'],
  methods: ['GET', 'POST'],
  right: 'read',
  base: 'http://hl7.org/fhir/OperationDefinition/StructureDefinition-snapshot',
  summary: 'Makes the snapshot of a profile or logical model from its differential. Stores nothing.',
  parameters: [
    input('definition', '0..1', 'StructureDefinition', 'The definition. It may also be the whole body.'),
    input('url', '0..1', 'string', 'The canonical URL of a known definition.'),
    output('return', '1..1', 'StructureDefinition', 'The definition with its snapshot.'),
  ],
  handle: async (call) => call.run('snapshot', await operationRequest(call)),
};
