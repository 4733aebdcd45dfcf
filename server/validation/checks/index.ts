import type { CheckCompiler } from '../run.js';
import { bindings } from './bindings.js';
import { abstractResource, allowedTypes, gaps } from './elements.js';
import { identities } from './identities.js';
import { invariants } from './invariants.js';
import { limits } from './limits.js';
import { primitiveFormat } from './primitives.js';
import { referenceTargets } from './references.js';
import { requiredValues } from './values.js';

/** What is checked of a node itself, in the order of the findings. Its elements are counted and sliced by the walk. */
export const checkCompilers: readonly CheckCompiler[] = [
  gaps,
  abstractResource,
  allowedTypes,
  primitiveFormat,
  requiredValues,
  limits,
  bindings,
  referenceTargets,
  identities,
  invariants,
];
