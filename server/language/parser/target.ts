import { continuesExpression } from '../fhirpath/parse.js';
import type { FieldSpans } from '../places.js';
import type { Target, TargetListMode } from '../structure-map.js';
import type { MapReader } from './map-reader.js';
import { expressionParameter, readArguments, readPlainParameter } from './parameter.js';
import { readElement, type Draft } from './source.js';

const listModeWords = ['first', 'last', 'share', 'single', 'collate'] as const;

export function readTarget(reader: MapReader): Draft<Target> {
  const { kind, start } = reader.token;
  const spans: FieldSpans = {};
  const listModes: TargetListMode[] = [];
  const target: Draft<Target> = { listModes, parameters: [] };
  if ((kind === 'name' || kind === 'backtick') && !reader.at('(', reader.peek())) {
    target.context = (spans.context = reader.take()).value;
    target.element = (spans.element = readElement(reader))?.value;
    if (reader.accept('=')) readValue(reader, target, spans);
  } else if (kind === 'end' || (kind === 'symbol' && !reader.at('('))) {
    throw reader.expected('a target, such as tgt.element');
  } else {
    readValue(reader, target, spans);
  }
  if (reader.accept('as')) target.variable = (spans.variable = reader.name('a variable name after "as"')).value;
  const modesStart = reader.token.start;
  for (let word; (word = reader.acceptOneOf(listModeWords));) {
    listModes.push(word === 'collate' ? 'single' : word);
    if (word === 'share') target.listRuleId = (spans.listRuleId = reader.nameOrString('a name after "share"')).value;
    spans.listModes = reader.since(modesStart);
  }
  spans.whole = reader.since(start);
  return reader.place(target, spans);
}

function readValue(reader: MapReader, target: Draft<Target>, spans: FieldSpans): void {
  const { token } = reader;
  if (reader.at('(', reader.peek()) && (token.kind === 'name' || token.kind === 'backtick')) {
    target.transform = reader.take().value;
    target.parameters = readArguments(reader, token.value, token.value === 'evaluate');
    spans.transform = token;
    if (!continuesExpression(reader.token)) return;
    reader.moveTo(token.start);
  }
  const plain = readPlainParameter(reader, (next) => !continuesExpression(next) && !reader.at('(', next));
  target.transform = plain ? 'copy' : 'evaluate';
  target.parameters = [plain ?? expressionParameter(reader, reader.expression(true))];
  spans.transform = reader.since(token.start);
}
