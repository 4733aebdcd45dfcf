import type { Operation } from '../route.js';
import { transformRequest } from './operation-request.js';
import { input, output } from './parameters.js';
import { transformReply } from './transform.js';

export const extract: Operation = {
  code: 'extract',
  resource: 'QuestionnaireResponse',
  levels: ['type'],
  methods: ['POST'],
  right: 'transform',
  audit: 'transform',
  base: 'http://hl7.org/fhir/uv/sdc/OperationDefinition/QuestionnaireResponse-extract',
  summary: 'Runs the map that the Questionnaire of a response names. Stores nothing.',
  parameters: [
    input('questionnaire-response', '1..1', 'Resource', 'The QuestionnaireResponse. It may also be the whole body.'),
    input('questionnaire', '0..1', 'Questionnaire', 'Its Questionnaire, if that is not stored.'),
    input('structure-map', '0..1', 'StructureMap', 'The map to run instead. It may also be FML text in valueString.'),
    output('return', '1..1', 'Resource', 'The result of the map.'),
  ],
  handle: async (call) => transformReply(call, await call.run('extract', await transformRequest(call))),
};
