import { SmelterError, type Issue } from '../model/issue.js';
import { isResource, objectsOf, textOf } from '../model/json.js';
import { readConceptMap } from './parser/concept-map.js';
import { readGroup } from './parser/group.js';
import { readHeader } from './parser/header.js';
import { documentationOf, MapReader } from './parser/map-reader.js';
import { skipDeclaration } from './parser/recovery.js';
import { readBlock } from './parser/rule.js';
import { withLayout } from './places.js';
import {
  structureModes,
  type Constant,
  type Group,
  type Import,
  type ParsedMap,
  type Structure,
  type StructureMap,
} from './structure-map.js';
import type { Token } from './tokens.js';

/** What could be read of a text that may have syntax errors. */
export interface RecoveredMap {
  /** Without the rules and declarations that are broken. */
  readonly parsed: ParsedMap;
  readonly issues: readonly Issue[];
  /** The words of the broken declarations. */
  readonly skippedNames: ReadonlySet<string>;
}

/** Parses FML. Throws `unreadable` with every syntax error of the text. */
export function parseMap(text: string, file?: string): ParsedMap {
  const { parsed, issues } = recoverMap(text, file);
  const errors = issues.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) throw new SmelterError('unreadable', errors);
  return parsed;
}

export function recoverMap(text: string, file?: string): RecoveredMap {
  const reader = new MapReader(text, file);
  const map = readMap(reader);
  return { parsed: withLayout(map, () => reader), issues: reader.issues, skippedNames: reader.skippedNames };
}

function readMap(reader: MapReader): StructureMap {
  const { url, name, version, contained: resources, ...metadata } = readHeader(reader);
  const contained = objectsOf(resources).filter(isResource);
  const structures: Structure[] = [];
  const imports: Import[] = [];
  const constants: Constant[] = [];
  const groups: Group[] = [];
  if (url === undefined && reader.token.kind === 'end')
    reader.report(reader.expected(`a map, starting with /// url = '...'`));
  while (reader.token.kind !== 'end') {
    const { start } = reader.token;
    const isGroup = reader.at('group');
    try {
      if (isGroup) groups.push(readGroup(reader));
      else if (reader.at('uses')) structures.push(readUses(reader));
      else if (reader.at('imports')) imports.push(readImport(reader));
      else if (reader.at('let')) constants.push(readConstant(reader));
      else if (reader.at('conceptmap')) contained.push(readConceptMap(reader, metadata.status));
      else throw reader.expectedOneOf(['uses', 'imports', 'conceptmap', 'let', 'group']);
    } catch (error) {
      const readRules = (): void => void readBlock(reader, { old: false, depth: 0 });
      skipDeclaration(reader, start, reader.report(error), isGroup ? readRules : undefined);
    }
  }
  const identity = { url: textOf(url) ?? '', name: textOf(name) ?? '', version: textOf(version) };
  return { ...identity, metadata, contained, structures, imports, constants, groups };
}

function readUrl(reader: MapReader, of: string): Token {
  const url = reader.string(`the URL of ${of}`);
  if (!url.value) throw reader.error(`Expected the URL of ${of}, but the quotes are empty.`, url);
  return url;
}

function readUses(reader: MapReader): Structure {
  const comments = reader.commentsBefore();
  const { start } = reader.take();
  const url = readUrl(reader, 'a StructureDefinition');
  const alias = reader.accept('alias') ? reader.dottedName('a name after "alias"') : undefined;
  if (!reader.accept('as')) throw reader.expectedOneOf(alias ? ['as'] : ['alias', 'as']);
  const mode = reader.oneOf(structureModes);
  const whole = reader.since(start);
  reader.accept(';');
  const documentation = documentationOf([...comments, ...reader.commentsAfter()]);
  return reader.place({ url: url.value, alias: alias?.value, mode, documentation }, { whole, url, alias });
}

function readImport(reader: MapReader): Import {
  const { start } = reader.take();
  const url = readUrl(reader, 'a map');
  const whole = reader.since(start);
  reader.accept(';');
  reader.commentsAfter();
  return reader.place({ url: url.value }, { whole, url });
}

function readConstant(reader: MapReader): Constant {
  const { start } = reader.take();
  const name = reader.name('the name of a constant');
  reader.expect('=');
  const value = reader.expression();
  reader.expect(';', 'an operator or ";"');
  reader.commentsAfter();
  return reader.place({ name: name.value, value: value.value }, { whole: reader.since(start), name, value });
}
