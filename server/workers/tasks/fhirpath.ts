import { evaluateForLab } from '../../fhirpath/lab.js';
import { packageVersion } from '../../model/installation.js';
import { failure } from '../../model/issue.js';
import { conformsTo } from '../../validation/validate.js';
import type { OperationRequest } from '../request/arguments.js';
import { requireInline } from '../request/inline.js';
import { invocationOf, type Written } from '../request/invocation.js';
import type { TaskContext } from '../task.js';

export function fhirpathTask(request: OperationRequest, context: TaskContext): Written {
  // An expression is a client's program, as a map is.
  requireInline(request);
  const { catalog } = context;
  const { given, subject, answer } = invocationOf(request, context);
  if (subject()) throw failure('usage', 'The body must be Parameters, with "expression" and "resource".');
  const parameter = given.named('expression', 'context', 'resource', 'variables');
  const environment = { catalog, conformsTo };
  return answer(evaluateForLab({ resourceType: 'Parameters', parameter }, environment, `Smelter ${packageVersion()}`));
}
