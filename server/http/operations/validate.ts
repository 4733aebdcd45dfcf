import type { Operation } from '../route.js';
import { operationRequest } from './operation-request.js';
import { input, output } from './parameters.js';

export const validate: Operation = {
  code: 'validate',
  resource: 'Resource',
  levels: ['system', 'type', 'instance'],
  methods: ['POST'],
  right: 'read',
  base: 'http://hl7.org/fhir/OperationDefinition/Resource-validate',
  summary: 'Validates a resource or an instance of a logical model. On StructureMap, checks a map without running it.',
  parameters: [
    input(
      'resource',
      '0..1',
      'Resource',
      'What to validate. It may also be the whole body, and a map may be FML text.',
    ),
    input('profile', '0..*', 'canonical', 'A profile or logical model to validate against.'),
    input('model', '0..*', 'string', 'Definitions for this request only, as JSON or XML text.'),
    input('supportingMap', '0..*', 'StructureMap', 'Maps that a checked map imports.'),
    output('return', '1..1', 'OperationOutcome', 'What was found. The status is 200 even if there are errors.'),
  ],
  handle: async (call) => call.run('validate', { ...(await operationRequest(call)), type: call.params.type }),
};
