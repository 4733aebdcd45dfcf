import type { BinaryOperator } from '../../language/fhirpath/expression.js';
import { arithmetic } from './arithmetic.js';
import { collections } from './collections.js';
import { comparison } from './comparison.js';
import { equality } from './equality.js';
import { logic } from './logic.js';
import type { Operator } from './operator.js';

export const operators: Readonly<Record<BinaryOperator, Operator>> = {
  ...equality,
  ...comparison,
  ...collections,
  ...logic,
  ...arithmetic,
};
