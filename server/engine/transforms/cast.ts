import { failure } from '../../model/issue.js';
import { Node } from '../../model/node.js';
import { didYouMean } from '../../model/suggestion.js';
import { quoted, validText } from '../primitive-text.js';
import { optional, text, transform, typeName } from './transform.js';

/** The HL7 engine reads these as no more than the other type, and maps that run there must not stop here. */
const readAs: ReadonlyMap<string, string> = new Map([
  ['instant', 'dateTime'],
  ['time', 'string'],
  ['positiveInt', 'integer'],
  ['unsignedInt', 'integer'],
]);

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
    const given = type.primitive === 'string' ? source : source.trim();
    if (given === '') return undefined;
    const value = validText(type.name === 'base64Binary' ? given.replace(/\s/g, '') : given, type);
    if (value !== undefined) return new Node(type, value);
    const general = type.name === 'instant' && !given.includes('T') ? undefined : readAs.get(type.name);
    const tolerated = general && validText(given, core.get(general));
    if (!tolerated) throw failure('failed', `${quoted(source)} cannot be cast to ${type.name}.`);
    run.warn(`${quoted(source)} is no valid ${type.name}, but was written as one. The output is not valid.`);
    return new Node(type, tolerated);
  },
});
