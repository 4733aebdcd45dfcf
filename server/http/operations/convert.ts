import { releaseIn } from '../negotiation.js';
import type { Operation } from '../route.js';
import { operationRequest } from './operation-request.js';
import { input, output } from './parameters.js';

export const convert: Operation = {
  code: 'convert',
  resource: 'StructureMap',
  levels: ['type', 'system'],
  methods: ['POST'],
  right: 'read',
  summary: 'Converts a map between FML, JSON and XML, or any resource between JSON and XML. Stores nothing.',
  parameters: [
    input('input', '1..1', 'Resource', 'What to convert. It may also be the whole body, and FML text.'),
    output('return', '1..1', 'Resource', 'The same in the format of _format or Accept.'),
  ],
  async handle(call) {
    const shape = releaseIn(call.header('accept'), 406) ?? releaseIn(call.header('content-type'), 415);
    return call.run('convert', { ...(await operationRequest(call)), toText: call.wanted.format === 'fml', shape });
  },
};
