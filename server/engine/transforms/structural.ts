// The compiler runs these three itself, since they depend on the target and on the scope.
import { node, optional, transform, typeName } from './transform.js';

export const create = transform({
  summary: 'An empty value of a type; with no type, of the one that the target or a <<type+>> group calls for.',
  parameters: [optional(typeName('type'))],
});

export const copy = transform({ summary: 'A deep copy.', parameters: [node('source')] });

export const evaluate = transform({
  summary: 'The results of a FHIRPath expression.',
  parameters: [optional(node('focus')), { ...node('expression'), kind: 'expression' }],
});
