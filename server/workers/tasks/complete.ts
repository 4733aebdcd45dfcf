import { complete } from '../../engine/check/complete.js';
import { failure } from '../../model/issue.js';
import type { OperationRequest } from '../request/arguments.js';
import { checkMapSize, withInline } from '../request/inline.js';
import { invocationOf, type Written } from '../request/invocation.js';
import type { TaskContext } from '../task.js';

export function completeTask(request: OperationRequest, context: TaskContext): Written {
  const { given, subject, answer } = invocationOf(request, context);
  const { catalog } = withInline(given.contents('supportingMap'), given.contents('model'), request, context);
  const map = subject('map') ?? { data: '' };
  checkMapSize(map, context);
  const offset = Number(given.text('offset') ?? map.data.length);
  if (!Number.isInteger(offset) || offset < 0 || offset > map.data.length) {
    throw failure('usage', `The parameter "offset" must be a whole number from 0 to ${map.data.length}.`);
  }
  const { from, options } = complete(map.data, offset, catalog);
  const parameters = options.map(({ label, kind, detail }) => ({
    name: 'option',
    part: [
      { name: 'label', valueString: label },
      { name: 'kind', valueCode: kind },
      ...(detail ? [{ name: 'detail', valueString: detail }] : []),
    ],
  }));
  return answer({ resourceType: 'Parameters', parameter: [{ name: 'from', valueInteger: from }, ...parameters] });
}
