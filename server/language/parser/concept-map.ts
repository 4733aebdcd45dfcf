import type { JsonObject, JsonValue, Resource } from '../../model/json.js';
import { didYouMean } from '../../model/suggestion.js';
import { equivalences } from '../equivalence.js';
import { documentationOf, type MapReader } from './map-reader.js';
import { atDeclaration } from './recovery.js';

interface ConceptGroup extends JsonObject {
  source: string;
  target?: string;
  element: JsonObject[];
}

interface Block {
  readonly systems: Map<string, string>;
  readonly groups: ConceptGroup[];
  /** The source systems whose other codes are kept as they are. */
  readonly provided: Set<string>;
}

const bareCode = /[\w.]+(?:-(?!\w+\s*:)[\w.]+)*/y;

/** Reads a `conceptmap` block as a ConceptMap in the R4 shape, the only one that tells all its operators apart. */
export function readConceptMap(reader: MapReader, status: JsonValue | undefined): Resource {
  reader.expect('conceptmap');
  const id = reader.nameOrString('the name of the concept map').value.replace(/^#+/, '');
  const block: Block = { systems: new Map(), groups: [], provided: new Set() };
  reader.expect('{');
  while (!reader.accept('}')) {
    if (reader.token.kind === 'end' || atDeclaration(reader)) throw reader.expected('"}" to close the concept map');
    const { start } = reader.token;
    try {
      readLine(reader, block);
    } catch (error) {
      reader.report(error);
      if (reader.token.start === start) reader.take();
      while (!atLineStart(reader) && !reader.at('}')) reader.take();
    }
  }
  reader.commentsAfter();
  for (const source of block.provided) groupFor(block, source, undefined);
  const group = block.groups.map(({ source, target, element }) => ({
    source,
    ...(target !== undefined && { target }),
    ...(element.length > 0 && { element }),
    ...(block.provided.has(source) && { unmapped: { mode: 'provided' } }),
  }));
  return { resourceType: 'ConceptMap', id, status, ...(group.length > 0 && { group }) };
}

function atLineStart(reader: MapReader): boolean {
  return reader.token.kind === 'end' || reader.breaksLine(reader.previousEnd, reader.token.start);
}

function readLine(reader: MapReader, block: Block): void {
  const isKeyword = !reader.at(':', reader.peek());
  if (isKeyword && reader.accept('prefix')) {
    const prefix = reader.name('a name after "prefix"').value;
    reader.expect('=');
    block.systems.set(prefix, reader.string('the URL of a code system').value);
  } else if (isKeyword && reader.accept('unmapped')) {
    reader.expect('for');
    const system = readSystem(reader, block);
    reader.expect('=');
    reader.expect('provided');
    block.provided.add(system);
  } else {
    readMapping(reader, block);
  }
}

function readMapping(reader: MapReader, block: Block): void {
  const source = readSystem(reader, block);
  const code = readCode(reader);
  const { start } = reader.token;
  const relation = equivalences.find(({ operator }) => reader.text.startsWith(operator, start));
  if (!relation) throw reader.expectedOneOf(equivalences.map(({ operator }) => operator));
  reader.moveTo(start + relation.operator.length);
  const system = relation.relationship && readSystem(reader, block);
  const target: JsonObject = {
    ...(system !== undefined && { code: readCode(reader) }),
    equivalence: relation.equivalence,
  };
  const comment = documentationOf(reader.commentsAfter());
  if (comment) target.comment = comment;
  groupFor(block, source, system).element.push({ code, target: [target] });
}

function readSystem(reader: MapReader, { systems }: Block): string {
  const prefix = reader.name('"prefix", "unmapped" or a code with its prefix');
  const system = systems.get(prefix.value);
  if (system !== undefined) return system;
  const advice = didYouMean(prefix.value, systems.keys()) || ` Add: prefix ${prefix.value} = "url"`;
  throw reader.error(`The prefix "${prefix.value}" is not declared.${advice}`, prefix);
}

function readCode(reader: MapReader): string {
  reader.expect(':', '":" and a code after the prefix');
  if (reader.atString() || reader.token.kind === 'backtick') return reader.take().value;
  bareCode.lastIndex = reader.token.start;
  const code = bareCode.exec(reader.text)?.[0];
  if (code === undefined) throw reader.expected('a code');
  reader.moveTo(bareCode.lastIndex);
  return code;
}

/** A line with no target system joins the last group of its source system. */
function groupFor({ groups }: Block, source: string, target: string | undefined): ConceptGroup {
  const fits = (group: ConceptGroup): boolean => target === undefined || (group.target ?? target) === target;
  let group = groups.findLast((candidate) => candidate.source === source && fits(candidate));
  if (!group) groups.push((group = { source, element: [] }));
  group.target ??= target;
  return group;
}
