import { stringifyJson } from '../../../formats/json-text.js';
import { failure } from '../../../model/issue.js';
import { showSize } from '../../../settings/setting.js';
import type { BaseCall } from '../../call.js';
import type { Answer } from '../exchange.js';

/** A few bytes of a Bundle can ask for megabytes. The function that this gives counts them, and refuses too many. */
export function replySizeGuard({ services }: BaseCall): (answer: Answer) => Answer {
  const { maxOutputSize } = services.settings;
  let size = 0;
  return (answer) => {
    size += answer.resource ? stringifyJson(answer.resource).length : 0;
    if (size <= maxOutputSize) return answer;
    const limit = `the output size limit of ${showSize(maxOutputSize)} (--max-output-size)`;
    throw failure('limit', `The replies to this Bundle's entries pass ${limit}. Split the Bundle.`);
  };
}
