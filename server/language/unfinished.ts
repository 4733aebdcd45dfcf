import { Lexer } from './lexer.js';
import type { Token } from './tokens.js';

/** A text that is still being written, made to parse as far as the word at the cursor. */
export interface Unfinished {
  /** The text with a marker for that word, closed just after it, and then the declarations that follow. */
  readonly text: string;
  readonly marker: string;
  /** Where the word starts in the original text. */
  readonly from: number;
  /** What the word is. A `name` is a variable or an element, and a `value` may be a transform too. */
  readonly place: 'name' | 'value' | 'group' | 'type' | 'concept-map' | 'output' | 'nothing';
}

const marker = '__cursor__';
const closers: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

/** What the arguments in quotes name, by transform and position. */
const quotedPlaces: ReadonlyMap<string, Unfinished['place']> = new Map([
  ['create 0', 'type'],
  ['cast 1', 'type'],
  ['translate 1', 'concept-map'],
  ['translate 2', 'output'],
]);

interface Bracket {
  readonly opener: string;
  /** The word before it. */
  readonly callee: string;
  commas: number;
}

export function finishAt(text: string, offset: number): Unfinished {
  let from = Math.min(offset, text.length);
  while (/[\w#]/.test(text.charAt(from - 1))) from--;
  const lexer = new Lexer(text.slice(0, from) + marker);
  const brackets: Bracket[] = [];
  let statement: Token[] = [];
  // A quote that is still open is read as an invalid token.
  const isOpenQuote = ({ kind, start, end }: Token): boolean =>
    kind === 'invalid' && /['"]/.test(text.charAt(start)) && end === start + 1 && !lexer.breaksLine(start, from);
  while (lexer.token.start < from && lexer.token.kind !== 'end' && !isOpenQuote(lexer.token)) {
    const token = lexer.take();
    const symbol = token.kind === 'symbol' ? token.value : '';
    // A bracket that an earlier rule left open must not be closed here.
    if (symbol === ';') brackets.length = brackets.findLastIndex(({ opener }) => opener === '{') + 1;
    const innermost = brackets.at(-1);
    if (symbol in closers) brackets.push({ opener: symbol, callee: statement.at(-1)?.value ?? '', commas: 0 });
    else if (innermost && symbol === closers[innermost.opener]) brackets.pop();
    else if (innermost && symbol === ',') innermost.commas++;
    if (symbol === ';' || symbol === '{') statement = [];
    else statement.push(token);
  }

  const quote = isOpenQuote(lexer.token) ? text.charAt(lexer.token.start) : '';
  const innermost = brackets.at(-1);
  const inText = quote ? (quotedPlaces.get(`${innermost?.callee} ${innermost?.commas}`) ?? 'nothing') : 'nothing';
  const place = lexer.at(marker) ? placeAfter(statement, innermost) : inText;
  const closing = brackets
    .map(({ opener }) => (opener === '{' ? ';}' : closers[opener]))
    .reverse()
    .join('');
  const next = text
    .slice(offset)
    .search(/^[ \t]*(?:group\s+\w+\s*\(|let\s+\w+\s*=|(?:uses|imports|conceptmap)\s+["'])/m);
  const rest = next < 0 ? '' : text.slice(offset + next);
  const ending = brackets[0]?.opener === '{' ? '' : ';';
  const head = `${text.slice(0, from)}${marker}${quote}${place === 'group' ? '()' : ''}`;
  return { text: `${head}${closing}${ending}\n${rest}`, marker, from, place };
}

function placeAfter(statement: readonly Token[], innermost: Bracket | undefined): Unfinished['place'] {
  const words = statement.map(({ kind, value }) => (kind === 'name' || kind === 'symbol' ? value : ''));
  const last = words.at(-1);
  const inBlock = innermost?.opener === '{';
  const inTargets = inBlock && words.includes('->');
  if (last === '.') return 'name';
  if (last === 'then' || last === 'extends' || (last === ',' && inBlock && words.includes('then'))) return 'group';
  if (
    last === 'is' ||
    (last === ':' && !inTargets) ||
    (last === '(' && /^(?:is|as|ofType)$/.test(innermost?.callee ?? ''))
  )
    return 'type';
  if (last === 'as') return inBlock || !innermost ? 'nothing' : 'type';
  return last === '=' && inTargets ? 'value' : 'name';
}
