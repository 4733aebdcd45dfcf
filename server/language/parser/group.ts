import { inputModes, type Group, type Input } from '../structure-map.js';
import { documentationOf, type MapReader } from './map-reader.js';
import { readBlock, readRules } from './rule.js';

export function readGroup(reader: MapReader): Group {
  const documentation = documentationOf(reader.commentsBefore());
  const keyword = reader.expect('group');
  let typeMode: Group['typeMode'];
  if (reader.at('for') && !reader.at('(', reader.peek())) {
    reader.take();
    typeMode = readTypeMode(reader);
  }
  const name = reader.name('a group name');
  const old = !reader.accept('(');
  // A symbol or a mode after the name is a missing "(", and no sign of the STU3 syntax.
  if (old && (reader.token.kind === 'symbol' || atInput(reader)))
    throw reader.expected('"(" and the inputs of the group');
  const inputs = old ? [] : readInputs(reader);
  const parent = reader.accept('extends') ? reader.name('a group name after "extends"') : undefined;
  if (reader.accept('<')) {
    reader.expect('<', '"<<types>>" or "<<type+>>"');
    typeMode = readTypeMode(reader);
    reader.expect('>', '">>"');
    reader.expect('>', '">>"');
  }
  while (old && reader.at('input') && reader.atName(reader.peek())) inputs.push(readOldInput(reader));
  if (!old && !reader.at('{')) throw reader.expectedOneOf(['extends', '<<', '{']);
  const style = { old, depth: 0 };
  const rules = old ? readRules(reader, 'endgroup', keyword, style) : readBlock(reader, style);
  reader.accept(';');
  reader.commentsAfter();
  const group: Group = { name: name.value, extends: parent?.value, typeMode, inputs, rules, documentation };
  return reader.place(group, { whole: reader.since(keyword.start), name, extends: parent });
}

function readTypeMode(reader: MapReader): Group['typeMode'] {
  if (reader.accept('types')) return 'types';
  reader.expect('type', '"types" or "type+"');
  reader.expect('+');
  reader.accept('types');
  return 'type-and-types';
}

function atInput(reader: MapReader): boolean {
  return inputModes.some((mode) => reader.at(mode));
}

/** The HL7 engine needs no comma between inputs, and allows one after the last. */
function readInputs(reader: MapReader): Input[] {
  const inputs: Input[] = [];
  if (reader.accept(')')) return inputs;
  for (let more = true; more;) {
    const comments = reader.commentsBefore();
    const { start } = reader.token;
    const mode = reader.oneOf(inputModes);
    const name = reader.name('the name of the input');
    const type = reader.accept(':') ? reader.dottedName('a type after ":"') : undefined;
    const whole = reader.since(start);
    more = reader.accept(',') ? !reader.at(')') : atInput(reader);
    const documentation = documentationOf([...comments, ...reader.commentsAfter()]);
    inputs.push(reader.place({ name: name.value, mode, type: type?.value, documentation }, { whole, name, type }));
  }
  reader.expect(')', '"," or ")" after an input');
  return inputs;
}

function readOldInput(reader: MapReader): Input {
  const comments = reader.commentsBefore();
  const { start } = reader.take();
  const name = reader.take();
  const type = reader.accept(':') ? reader.dottedName('a type after ":"') : undefined;
  reader.expect('as');
  const mode = reader.oneOf(inputModes);
  const whole = reader.since(start);
  reader.accept(';');
  const documentation = documentationOf([...comments, ...reader.commentsAfter()]);
  return reader.place({ name: name.value, mode, type: type?.value, documentation }, { whole, name, type });
}
