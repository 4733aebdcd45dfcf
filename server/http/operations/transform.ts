import type { Transformed } from '../../workers/tasks/transform.js';
import type { Call } from '../call.js';
import { transformOtherwise } from '../jobs/routes.js';
import type { Reply } from '../reply.js';
import type { Operation } from '../route.js';
import { transformRequest } from './operation-request.js';
import { input, output } from './parameters.js';

export function transformReply(call: Call, result: Transformed): Reply {
  const { body, format, isResource, warningCount, map, isInline } = result;
  call.auditMap(map);
  if (isInline) call.audit({ inline: true });
  if (warningCount === 0) return { body, format, isResource };
  call.audit({ warnings: warningCount });
  return { body, format, isResource, headers: { 'X-Smelter-Warnings': String(warningCount) } };
}

export const transform: Operation = {
  code: 'transform',
  resource: 'StructureMap',
  levels: ['type', 'instance', 'system'],
  methods: ['POST'],
  right: 'transform',
  audit: 'transform',
  base: 'http://hl7.org/fhir/OperationDefinition/StructureMap-transform',
  summary: 'Runs a map. The body is the data, or Parameters.',
  parameters: [
    input('source', '0..1', 'uri', 'The canonical URL of the map, with or without a version.'),
    input(
      'content',
      '0..*',
      'Resource',
      'The data, once for each source input. Other data than FHIR goes in a Binary.',
    ),
    input('resource', '0..*', 'string', 'The data as JSON or XML text, in place of content.'),
    input('sourceMap', '0..1', 'StructureMap', 'The map itself.'),
    input('supportingMap', '0..*', 'StructureMap', 'Maps to import.'),
    input('srcMap', '0..*', 'string', 'Maps as FML text. The first is the main one, if nothing else names one.'),
    input('map', '0..*', 'string', 'As srcMap, and also a StructureMap as JSON or XML text.'),
    input('model', '0..*', 'string', 'A StructureDefinition or ConceptMap, or a Bundle of them, as JSON or XML text.'),
    input('group', '0..1', 'string', 'The group to start with. By default, the first.'),
    input('validate', '0..1', 'boolean', 'Refuse a result that is not valid.'),
    input('profile', '0..1', 'canonical', 'A profile that the result must conform to.'),
    input('explain', '0..1', 'boolean', 'Give Parameters with result, lineage, unread and warning.'),
    input('debug', '0..1', 'boolean', 'Give the trace that FHIRPath Lab reads.'),
    input('dialect', '0..1', 'code', 'fhircraft reads a rule name as a default value.'),
    output('return', '1..1', 'Resource', 'The result. Several come as Parameters named after the target inputs.'),
  ],
  handle: async (call) =>
    transformOtherwise(call) ?? transformReply(call, await call.run('transform', await transformRequest(call))),
};
