import type { Operation } from '../route.js';
import { operationRequest } from './operation-request.js';
import { input, output } from './parameters.js';

export const complete: Operation = {
  code: 'complete',
  resource: 'StructureMap',
  levels: ['type'],
  methods: ['POST'],
  right: 'read',
  summary: 'Gives what may stand at a place in a map that is being written.',
  parameters: [
    input('map', '0..1', 'string', 'The FML text. It may also be the whole body.'),
    input('offset', '0..1', 'integer', 'The place, in UTF-16 units from 0. By default, the end.'),
    input('model', '0..*', 'string', 'Definitions for this request only, as JSON or XML text.'),
    input('supportingMap', '0..*', 'StructureMap', 'Maps that the text imports.'),
    output('from', '1..1', 'integer', 'Where the word starts that an option replaces, up to the offset.'),
    output(
      'option',
      '0..*',
      [
        output('label', '1..1', 'string', 'The text to insert.'),
        output('kind', '1..1', 'code', 'element, variable, group, type, transform, function or value.'),
        output('detail', '0..1', 'string', 'Its types or its signature.'),
      ],
      'Everything that fits the place, whatever has been typed of the word.',
    ),
  ],
  handle: async (call) => call.run('complete', await operationRequest(call)),
};
