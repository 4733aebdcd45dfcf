import { releaseFacts, servedReleases, type ServedRelease } from '../../model/release.js';
import type { Operation } from '../route.js';
import { operationRequest } from './operation-request.js';
import { input, output } from './parameters.js';

function fhirpathFor(release?: ServedRelease): Operation {
  const name = release && releaseFacts[release].name;
  return {
    code: name ? `fhirpath-${name.toLowerCase()}` : 'fhirpath',
    levels: ['system'],
    methods: ['POST'],
    right: 'transform',
    summary: `Evaluates a FHIRPath expression${name ? ` on ${name} data` : ''}, as FHIRPath Lab asks for it.`,
    parameters: [
      input('expression', '1..1', 'string', 'The expression.'),
      input('resource', '0..1', 'Resource', 'The data. It may also be text in a json-value or xml-value extension.'),
      input('context', '0..1', 'string', 'An expression for the items that the expression runs on, one by one.'),
      input(
        'variables',
        '0..1',
        [input('name', '0..*', 'string', 'Each part is a variable, with any value.')],
        'Variables.',
      ),
      output(
        'parameters',
        '1..1',
        [output('evaluator', '1..1', 'string', 'The engine.')],
        'The engine and the inputs.',
      ),
      output('result', '0..*', 'string', 'The path of a context item. Each value is a part named after its type.'),
    ],
    handle: async (call) => call.run('fhirpath', await operationRequest(call), { release: release ?? call.release }),
  };
}

export const fhirpathOperations: readonly Operation[] = [fhirpathFor(), ...servedReleases.map(fhirpathFor)];
