import type { Span } from '../../model/issue.js';
import type { JsonObject } from '../../model/json.js';
import { readToken } from '../tokens.js';
import { documentationOf, type MapReader, type Spanned } from './map-reader.js';
import { setMetadata } from './metadata.js';
import { skipDeclaration } from './recovery.js';

const metadataLine = /(\/\/\/[ \t]*)([A-Za-z_][\w.]*)[ \t]*=[ \t]*/y;
const bareValue = /[^\s'"]+/y;
const restOfLine = /[ \t]*;?[ \t]*(\/[/*])?(.*)/y;

/** Reads `map "url" = "name"` and the `///` lines, in either order, as the elements of an R5 StructureMap. */
export function readHeader(reader: MapReader): JsonObject {
  const metadata: JsonObject = {};
  readMetadataLines(reader, metadata);
  const { start } = reader.token;
  if (reader.accept('map')) {
    try {
      metadata.url = reader.string('the URL of the map').value;
      reader.expect('=');
      metadata.name = (reader.atString() ? reader.take() : reader.name('the name of the map')).value;
      reader.accept(';');
    } catch (error) {
      skipDeclaration(reader, start, reader.report(error));
    }
    const description = documentationOf([...readMetadataLines(reader, metadata), ...reader.commentsBefore()]);
    if (description) metadata.description ??= description;
    reader.comments = [];
  }
  metadata.status ??= 'draft';
  return metadata;
}

/** The lexer takes these lines for comments. Returns the true comments that stand among them. */
function readMetadataLines(reader: MapReader, metadata: JsonObject): string[] {
  const comments: string[] = [];
  let end = reader.previousEnd;
  let others: Span[] = [];
  for (let pending = reader.comments, index = 0; index < pending.length;) {
    const comment = pending[index++] as Span;
    metadataLine.lastIndex = comment.start;
    const [head, marker = '', name = ''] = metadataLine.exec(reader.text) ?? [];
    if (head === undefined) {
      others.push(comment);
      continue;
    }
    for (const other of others) comments.push(reader.commentText(other));
    others = [];
    const path = {
      value: name,
      start: comment.start + marker.length,
      end: comment.start + marker.length + name.length,
    };
    end = comment.end;
    try {
      const value = readValue(reader, comment.start + head.length, comment.end);
      if (value) end = lineEndAfter(reader, value);
      setMetadata(reader, metadata, path, value);
    } catch (error) {
      reader.report(error);
    }
    // The lines of a value were lexed as if they were code.
    if (end > comment.end) {
      reader.moveTo(end);
      [pending, index] = [reader.comments, 0];
    }
  }
  if (end > reader.previousEnd) reader.moveTo(end);
  return comments;
}

function readValue(reader: MapReader, start: number, lineEnd: number): Spanned | undefined {
  const { text } = reader;
  if (start >= lineEnd || text.startsWith('//', start)) return undefined;
  if (text.startsWith('"""', start)) {
    const close = text.indexOf('"""', start + 3);
    if (close < 0)
      throw reader.error('Expected a closing """ for the text that starts here.', { start, end: start + 3 });
    return { value: text.slice(start + 3, close).replaceAll('\r\n', '\n'), start, end: close + 3 };
  }
  bareValue.lastIndex = start;
  const bare = bareValue.exec(text)?.[0];
  if (bare !== undefined) return { value: bare.replace(/^@T?|;$/g, ''), start, end: bareValue.lastIndex };
  const token = readToken(text, start);
  if (token.kind === 'invalid') throw reader.error(token.value, token);
  return token;
}

function lineEndAfter(reader: MapReader, value: Span): number {
  restOfLine.lastIndex = value.end;
  const [, comment, rest = ''] = restOfLine.exec(reader.text) ?? [];
  if (comment !== undefined || rest.trim() === '') return restOfLine.lastIndex;
  throw reader.error('Expected one value, between a pair of quotes, and then the end of the line.', value);
}
