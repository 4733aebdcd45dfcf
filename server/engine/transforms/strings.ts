import { failure } from '../../model/issue.js';
import { count, optional, text, transform } from './transform.js';

export const truncate = transform({
  summary: 'The first characters of a text.',
  parameters: [text('source'), count('length')],
  returns: 'string',
  apply([source, length]) {
    if (!/^\d+$/.test(length))
      throw failure('failed', `The length of truncate() must be a whole number, not "${length}".`);
    return source.length <= Number(length) ? source : [...source].slice(0, Number(length)).join('');
  },
});

export const append = transform({
  summary: 'The texts joined, with nothing between them.',
  parameters: [optional(text('part'))],
  repeats: true,
  returns: 'string',
  apply: (parts) => parts.join(''),
});
