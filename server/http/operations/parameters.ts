import type { OperationParameter } from '../route.js';

type Cardinality = '0..1' | '1..1' | '0..*' | '1..*';

function parameterFor(use: OperationParameter['use']) {
  return (
    name: string,
    cardinality: Cardinality,
    type: string | readonly OperationParameter[],
    documentation: string,
  ): OperationParameter => ({
    name,
    use,
    min: Number(cardinality[0]),
    max: cardinality.endsWith('*') ? '*' : '1',
    ...(typeof type === 'string' ? { type } : { part: type }),
    documentation,
  });
}

export const input = parameterFor('in');
export const output = parameterFor('out');
