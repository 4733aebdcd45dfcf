import { randomUUID } from 'node:crypto';
import { failure } from '../../model/issue.js';
import { addChild, childNamed, Node } from '../../model/node.js';
import type { Run } from '../run.js';
import { node, transform } from './transform.js';

/** A resource's id, which is made up if it has none. */
function idOf(resource: Node, caller: string, run: Run): string {
  const element = resource.type.element('id');
  const type = element?.types[0];
  const { kind, path } = resource.type;
  if ((kind !== 'resource' && kind !== 'logical') || !element || !type?.primitive) {
    throw failure('failed', `${caller}() needs a resource, but was given a ${path}.`);
  }
  const id = childNamed(resource, 'id') ?? addChild(resource, element.index, new Node(type));
  if (id.value) {
    run.tracer?.read(id, false);
  } else {
    id.value = randomUUID();
    if (run.frame) run.tracer?.wrote(run.frame, id);
  }
  return id.value;
}

export const uuid = transform({
  summary: 'A new UUID, in lower case and without a prefix.',
  parameters: [],
  returns: 'id',
  apply: () => randomUUID(),
});

export const reference = transform({
  summary: 'Type/id of a resource, which gets an id if it has none.',
  parameters: [node('resource')],
  returns: 'string',
  apply: ([resource], run) => `${resource.type.name}/${idOf(resource, 'reference', run)}`,
});

export const pointer = transform({
  summary: 'urn:uuid: and the id of a resource, which gets an id if it has none.',
  parameters: [node('resource')],
  returns: 'uri',
  apply: ([resource], run) => `urn:uuid:${idOf(resource, 'pointer', run)}`,
});
