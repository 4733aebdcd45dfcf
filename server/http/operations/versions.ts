import type { Operation } from '../route.js';
import { output } from './parameters.js';

export const versions: Operation = {
  code: 'versions',
  levels: ['system'],
  methods: ['GET', 'POST'],
  right: 'read',
  base: 'http://hl7.org/fhir/OperationDefinition/CapabilityStatement-versions',
  summary: 'Gives the FHIR release of this base. Each other release has a base of its own.',
  parameters: [
    output('version', '1..*', 'code', 'A release that this base serves.'),
    output('default', '1..1', 'code', 'The release that it takes if none is named.'),
  ],
  handle: ({ release }) => ({
    resource: {
      resourceType: 'Parameters',
      parameter: ['version', 'default'].map((name) => ({ name, valueCode: release })),
    },
  }),
};
