import type { Span } from '../../model/issue.js';
import type { MapReader } from './map-reader.js';

const wordsAfterSource = /^(?:as|where|check|log|then|default|make)$/;

/** Whether a declaration starts here. No word is reserved, so the tokens after it decide. */
export function atDeclaration(reader: MapReader): boolean {
  const { kind, value } = reader.token;
  if (kind !== 'name') return false;
  if (value === 'uses' || value === 'imports' || value === 'conceptmap') {
    const next = reader.peek();
    return reader.atString(next) && !reader.at(';', reader.peek(next));
  }
  if (value !== 'group' && value !== 'let') return false;
  const name = reader.peek();
  if (!reader.atName(name) || wordsAfterSource.test(name.value)) return false;
  const next = reader.peek(name);
  if (value === 'let') return reader.at('=', next);
  if (reader.at('for', name) || reader.at('input', next) || reader.at('extends', next)) return true;
  const mode = reader.peek(next);
  return (
    reader.at('(', next) && (reader.at('source', mode) || reader.at('target', mode)) && reader.atName(reader.peek(mode))
  );
}

/** After an open quote, the rest of its line cannot be trusted. Returns whether that line seems to end a statement. */
function skipOpenQuote(reader: MapReader, error: Span): boolean {
  if (error.end !== error.start + 1 || !/['"`]/.test(reader.text.charAt(error.start))) return false;
  const line = /.*/y;
  line.lastIndex = error.start;
  const rest = line.exec(reader.text)?.[0].trimEnd() ?? '';
  reader.moveTo(error.start + rest.length - (rest.endsWith('{') ? 1 : 0));
  return rest.endsWith(';');
}

/** Skips what is left of a broken rule. Its nested rules go to `readBlock`, to have their own errors found. */
export function skipRule(reader: MapReader, start: number, error: Span, readBlock: () => void): void {
  if (skipOpenQuote(reader, error)) return;
  if (reader.token.start === start && !reader.at('{') && !reader.at(';')) reader.take();
  while (reader.token.kind !== 'end' && !reader.accept(';')) {
    if (reader.at('}') || reader.at('endgroup') || atDeclaration(reader) || reader.atOldRule()) return;
    if (reader.at('{')) readBlock();
    else reader.take();
  }
}

/** Skips a broken declaration, and notes its words: what it declared is unknown now, but not wrong. */
export function skipDeclaration(reader: MapReader, start: number, error: Span, readBlock?: () => void): void {
  skipOpenQuote(reader, error);
  if (reader.token.start === start) reader.take();
  while (reader.token.kind !== 'end' && !atDeclaration(reader) && !(readBlock && reader.at('{'))) reader.take();
  for (const [word] of reader.text.slice(start, reader.previousEnd).matchAll(/\w+/g)) reader.skippedNames.add(word);
  if (reader.at('{')) readBlock?.();
}
