import { treeFromJson } from '../formats/read.js';
import { writeTree } from '../formats/write.js';
import type { JsonObject, Resource } from '../model/json.js';
import { childrenNamed, setChild, type Node } from '../model/node.js';
import type { Types } from '../model/types.js';

export interface Writing {
  readonly format: 'json' | 'xml';
  readonly pretty?: boolean;
  readonly maxBytes: number;
}

function resourceTree(resource: Resource, types: Types): Node {
  return treeFromJson(resource, {
    types,
    onIssue({ severity, message }) {
      if (severity !== 'information') throw new Error(message);
    },
  });
}

/** Output that is no FHIR resource travels inside one as a Binary. */
function asResource(result: Node, types: Types, writing: Writing): Node {
  if (result.type.kind === 'resource') return result;
  const data = Buffer.from(writeTree(result, writing)).toString('base64');
  return resourceTree({ resourceType: 'Binary', contentType: `application/${writing.format}`, data }, types);
}

/** Parameters that hold results under their names, and then further parameters. */
export function parametersOf(
  results: readonly (readonly [string, Node])[],
  further: JsonObject[],
  types: Types,
  writing: Writing,
): Node {
  const root = resourceTree(
    { resourceType: 'Parameters', parameter: [...results.map(([name]) => ({ name })), ...further] },
    types,
  );
  const parameters = childrenNamed(root, 'parameter');
  results.forEach(([, result], position) => {
    const parameter = parameters[position];
    const element = parameter?.type.element('resource');
    if (parameter && element) setChild(parameter, element.index, asResource(result, types, writing));
  });
  return root;
}
