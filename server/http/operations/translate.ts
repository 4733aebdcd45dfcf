import type { Operation, OperationParameter } from '../route.js';
import { operationRequest } from './operation-request.js';
import { input, output } from './parameters.js';

function underBothNames(r4: string, r5: string, type: string, documentation: string): OperationParameter[] {
  return [input(r4, '0..1', type, documentation), input(r5, '0..1', type, `R5's name for ${r4}.`)];
}

const dependency = [
  ...underBothNames('element', 'attribute', 'uri', 'What the value is of.'),
  ...underBothNames('concept', 'value', 'CodeableConcept', 'The value.'),
];

const match = [
  output('equivalence', '0..1', 'code', 'How the concept relates to the code, in R4 and R4B.'),
  output('relationship', '0..1', 'code', 'How the source relates to the target, in R5.'),
  output('concept', '0..1', 'Coding', 'The translation.'),
  output('source', '0..1', 'uri', 'The ConceptMap, in R4 and R4B.'),
  output('originMap', '0..1', 'uri', 'The ConceptMap, in R5.'),
];

export const translate: Operation = {
  code: 'translate',
  resource: 'ConceptMap',
  levels: ['type', 'instance'],
  methods: ['GET', 'POST'],
  right: 'read',
  base: 'http://hl7.org/fhir/OperationDefinition/ConceptMap-translate',
  summary: 'Translates a code with one ConceptMap, or with all that fit. Takes the names of both R4 and R5.',
  parameters: [
    input('url', '0..1', 'uri', 'The canonical URL of the ConceptMap.'),
    input('conceptMapVersion', '0..1', 'string', 'Its version.'),
    input('conceptMap', '0..1', 'ConceptMap', 'The ConceptMap itself.'),
    ...underBothNames('code', 'sourceCode', 'code', 'The code to translate.'),
    input('system', '0..1', 'uri', 'Its code system.'),
    input('version', '0..1', 'string', 'The version of that system.'),
    ...underBothNames('coding', 'sourceCoding', 'Coding', 'A coding to translate.'),
    ...underBothNames('codeableConcept', 'sourceCodeableConcept', 'CodeableConcept', 'Codings to translate.'),
    ...underBothNames('source', 'sourceScope', 'uri', 'The source value set, to choose among maps.'),
    ...underBothNames('target', 'targetScope', 'uri', 'The target value set, to choose among maps.'),
    ...underBothNames('targetsystem', 'targetSystem', 'uri', 'The code system to translate to.'),
    input('reverse', '0..1', 'boolean', 'Look for the code among the targets.'),
    input('targetCode', '0..1', 'code', 'A code to look for among the targets.'),
    input('targetCoding', '0..1', 'Coding', 'A coding to look for among the targets.'),
    input('targetCodeableConcept', '0..1', 'CodeableConcept', 'Codings to look for among the targets.'),
    input('dependency', '0..*', dependency, 'Another value that a mapping may depend on.'),
    output('result', '1..1', 'boolean', 'Whether there is a translation.'),
    output('message', '0..1', 'string', 'Why there is none, or what the matches depend on.'),
    output('match', '0..*', match, 'A mapping of the code.'),
  ],
  handle: async (call) => call.run('translate', await operationRequest(call)),
};
