import { joinSteps } from '../element-path.js';
import { continuesExpression } from '../fhirpath/parse.js';
import type { FieldSpans } from '../places.js';
import { sourceListModes, type Source } from '../structure-map.js';
import { quote } from '../tokens.js';
import type { MapReader, Spanned } from './map-reader.js';

export type Draft<T> = { -readonly [Key in keyof T]: T[Key] };

const clauseFields = { where: 'condition', check: 'check', log: 'logMessage' } as const;
const clauseWords = ['where', 'check', 'log'] as const;

export function readSource(reader: MapReader): Draft<Source> {
  const { start } = reader.token;
  const spans: FieldSpans = {};
  const { context, element } = readOrigin(reader);
  const source: Draft<Source> = { context: context.value, element: element?.value };
  spans.context = context;
  spans.element = element;

  if (reader.accept(':')) source.type = (spans.type = reader.dottedName('a type after ":"')).value;
  if (reader.token.kind === 'number') readCardinality(reader, source, spans);
  readListMode(reader, source, spans);
  if (reader.accept('default')) source.defaultValue = (spans.defaultValue = readDefault(reader)).value;
  readListMode(reader, source, spans);
  if (reader.accept('as')) source.variable = (spans.variable = reader.name('a variable name after "as"')).value;
  for (let word; (word = reader.acceptOneOf(clauseWords));) {
    const field = clauseFields[word];
    if (spans[field])
      throw reader.error(`A source takes one "${word}".`, reader.since(reader.previousEnd - word.length));
    source[field] = (spans[field] = reader.expression()).value;
  }
  spans.whole = reader.since(start);
  return reader.place(source, spans);
}

/** Reads the names after a context, each behind its dot. */
export function readElement(reader: MapReader): Spanned | undefined {
  if (!reader.accept('.')) return undefined;
  const { start } = reader.token;
  const steps: string[] = [];
  do steps.push(reader.nameOrString('an element name after "."').value);
  while (reader.accept('.'));
  return { value: joinSteps(steps), start, end: reader.previousEnd };
}

function readOrigin(reader: MapReader): { context: Spanned; element: Spanned | undefined } {
  const { kind, start, end } = reader.token;
  if (reader.at('search') && reader.at('(', reader.peek())) {
    return { context: { ...reader.take(), value: '@search' }, element: reader.enclosedExpression() };
  }
  if ((kind === 'name' || kind === 'backtick') && !reader.at('true') && !reader.at('false')) {
    const path = { context: reader.take(), element: readElement(reader) };
    if (!reader.at('(') && !continuesExpression(reader.token)) return path;
    reader.moveTo(start);
  } else if (kind === 'end' || (kind === 'symbol' && !/^[-+(%{$]$|^\$/.test(reader.token.value))) {
    throw reader.expected('the source of a rule');
  }
  return { context: { value: '@expression', start, end }, element: reader.expression(true) };
}

function readCardinality(reader: MapReader, source: Draft<Source>, spans: FieldSpans): void {
  const { start } = reader.token;
  const bound = (wanted: string): string => {
    if (reader.token.kind !== 'number' || !/^\d{1,9}$/.test(reader.token.value)) throw reader.expected(wanted);
    return String(Number(reader.take().value));
  };
  source.min = Number(bound('a cardinality such as 0..1'));
  reader.expect('.', '".." in a cardinality');
  reader.expect('.', '".." in a cardinality');
  source.max = reader.accept('*') ? '*' : bound('a number or "*" after ".."');
  spans.min = spans.max = reader.since(start);
}

function readListMode(reader: MapReader, source: Draft<Source>, spans: FieldSpans): void {
  if (source.listMode) return;
  const { token } = reader;
  source.listMode = reader.acceptOneOf(sourceListModes);
  if (source.listMode) spans.listMode = token;
}

function readDefault(reader: MapReader): Spanned {
  if (reader.at('(')) return reader.enclosedExpression();
  if (!reader.atString()) return reader.expression(true);
  const text = reader.take();
  return { ...text, value: quote(text.value, "'") };
}
