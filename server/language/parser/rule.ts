import type { Span } from '../../model/issue.js';
import { joinSteps } from '../element-path.js';
import { automaticName, isDefaultGroupCall, simpleVariable, unnamedBatch } from '../rule-forms.js';
import { deepestRules, type Dependent, type Rule, type Source, type Target } from '../structure-map.js';
import type { Token } from '../tokens.js';
import { documentationOf, type MapReader, type Spanned } from './map-reader.js';
import { readArguments } from './parameter.js';
import { atDeclaration, skipRule } from './recovery.js';
import { readSource, type Draft } from './source.js';
import { readTarget } from './target.js';

export interface RuleStyle {
  /** The STU3 syntax: `name : for source make target`, with no `;`. */
  readonly old: boolean;
  readonly depth: number;
}

/** Reads rules up to and including the word or brace that closes them. */
export function readRules(reader: MapReader, closer: '}' | 'endgroup', opener: Span, style: RuleStyle): Rule[] {
  const rules: Rule[] = [];
  while (!reader.accept(closer)) {
    if (reader.token.kind === 'end' || atDeclaration(reader)) {
      reader.report(reader.expected(`"${closer}" to close what line ${reader.locate(opener).line} opens`));
      break;
    }
    const { start } = reader.token;
    try {
      readRule(reader, style, rules);
    } catch (error) {
      skipRule(reader, start, reader.report(error), () => {
        if (style.depth < deepestRules) readBlock(reader, style);
        else reader.moveTo(reader.text.length);
      });
    }
  }
  return rules;
}

export function readBlock(reader: MapReader, { old, depth }: RuleStyle): Rule[] {
  if (depth >= deepestRules) throw reader.error(`Rules are nested more than ${deepestRules} deep.`, reader.token);
  return readRules(reader, '}', reader.expect('{'), { old, depth: depth + 1 });
}

function readRule(reader: MapReader, style: RuleStyle, into: Rule[]): void {
  const comments = reader.commentsBefore();
  const { start } = reader.token;
  let name: Spanned | undefined;
  if (style.old) {
    name = reader.dottedName('a rule name');
    reader.expect(':', '":" after the rule name');
    reader.expect('for');
  }
  const sources = readList(reader, readSource);
  const targets = reader.accept('->') || reader.accept('make') ? readList(reader, readTarget) : [];
  if (reader.at(':') && !style.old) return readBatch(reader, { sources, targets, comments }, into);
  const head = reader.since(start);

  let dependents: Dependent[] = [];
  let rules: Rule[] = [];
  const hasThen = reader.accept('then');
  if (hasThen && !reader.at('{')) dependents = readList(reader, readDependent);
  if (hasThen && reader.at('{')) rules = readBlock(reader, style);
  if (style.old) reader.accept(';');
  else name = readEnd(reader, hasThen ? [] : targets.length > 0 ? afterTarget : afterSource);

  if (!hasThen) completeSimpleForm(sources, targets);
  const rule: Rule = {
    name: name?.value || automaticName(sources),
    autoNamed: !name?.value,
    sources,
    targets,
    dependents: dependents.filter((dependent) => !isDefaultGroupCall(dependent)),
    rules,
    documentation: documentationOf([...comments, ...reader.commentsAfter()]),
  };
  into.push(reader.place(rule, { whole: reader.since(start), head, name }));
}

const afterSource = ['->', 'as', 'where', 'check', 'log', 'then'];
const afterTarget = ['=', 'as', ',', 'then'];

/** Reads the rule's name, if it has one, and its `;`. */
function readEnd(reader: MapReader, alternatives: readonly string[]): Token | undefined {
  const isBareName = ['number', 'backtick'].includes(reader.token.kind) && reader.at(';', reader.peek());
  const name = reader.atString() || isBareName ? reader.take() : undefined;
  if (reader.accept(';')) return name;
  const { previousEnd, token } = reader;
  const nextRuleFollows =
    reader.breaksLine(previousEnd, token.start) && token.kind === 'name' && !reader.at('(', reader.peek());
  if (!nextRuleFollows && !reader.at('}')) throw reader.expectedOneOf([...(name ? [] : alternatives), ';']);
  reader.report(reader.error('Expected ";" at the end of the rule.', { start: previousEnd, end: previousEnd }));
  return name;
}

function readList<T>(reader: MapReader, readItem: (reader: MapReader) => T): T[] {
  const items = [readItem(reader)];
  while (reader.accept(',')) items.push(readItem(reader));
  return items;
}

function readDependent(reader: MapReader): Dependent {
  const name = reader.name('a group name or "{"');
  const parameters = readArguments(reader, name.value);
  return reader.place({ name: name.value, parameters }, { whole: reader.since(name.start), name });
}

function completeSimpleForm(sources: Draft<Source>[], targets: Draft<Target>[]): void {
  const [source] = sources;
  const [target] = targets;
  if (sources.length !== 1 || targets.length !== 1 || !source?.element || !target?.element) return;
  if (source.variable !== undefined || target.variable !== undefined || target.transform !== undefined) return;
  source.variable = target.variable = simpleVariable;
  target.transform = 'create';
}

/** `src -> tgt : a, b;` stands for a rule in the simple form for each element. */
function readBatch(
  reader: MapReader,
  { sources, targets, comments }: { sources: Source[]; targets: Target[]; comments: string[] },
  into: Rule[],
): void {
  const [from, to, more] = [...sources, ...targets].map((part) => ({ part, spans: reader.places.get(part) }));
  const bare = [from, to].every((side) => side && side.spans?.whole?.end === side.spans?.context?.end);
  if (!from?.part.context || !to || more || !bare || targets.length !== 1)
    throw reader.expectedOneOf([...afterTarget, ';']);
  reader.take();
  const elements = readList(reader, () => reader.name('an element name'));
  const name = readEnd(reader, [',']);
  const documentation = documentationOf([...comments, ...reader.commentsAfter()]);
  for (const token of elements) {
    const shared = { element: joinSteps([token.value]), variable: simpleVariable };
    const source: Source = { context: from.part.context, ...shared };
    const target: Target = { context: to.part.context, ...shared, transform: 'create', listModes: [], parameters: [] };
    const rule: Rule = {
      name: (name?.value || unnamedBatch) + token.value,
      autoNamed: !name?.value,
      sources: [reader.place(source, { whole: token, context: from.spans?.context })],
      targets: [reader.place(target, { whole: token, context: to.spans?.context })],
      dependents: [],
      rules: [],
      documentation: token === elements[0] ? documentation : undefined,
    };
    into.push(reader.place(rule, { whole: token, name }));
  }
}
