import { failure } from '../../model/issue.js';
import { Node } from '../../model/node.js';
import { didYouMean } from '../../model/suggestion.js';
import { quoted, validText } from '../primitive-text.js';
import { optional, text, transform, typeName } from './transform.js';

export const cast = transform({
  summary: "A text read again as a primitive type; with no type, as the target's.",
  parameters: [text('source'), optional(typeName('type'))],
  apply([source, name], run) {
    if (name === undefined) throw failure('failed', 'cast() needs a type here, because its target has no single type.');
    const { map } = run.site;
    const core = map.core('target');
    const type = core.find(name) ?? map.findType(name, 'target');
    if (!type?.primitive) {
      throw failure(
        'failed',
        `cast() needs a primitive type, and "${name}" is none.${type ? '' : didYouMean(name, core.names)}`,
      );
    }
    const value = validText(source, type);
    if (value === undefined) throw failure('failed', `${quoted(source)} cannot be cast to ${type.name}.`);
    return new Node(type, value);
  },
});
