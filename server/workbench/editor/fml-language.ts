import { StreamLanguage, type StringStream } from '@codemirror/language';

interface State {
  /** What ends the comment or the long text that is open. */
  closer: '*/' | '"""' | undefined;
  depth: number;
  /** The token before, without comments. */
  previous: string;
}

const words = (list: string): Set<string> => new Set(list.split(' '));

const keywords = words(
  'map uses alias imports let conceptmap prefix unmapped group extends source target queried produced as default ' +
    'where check log then first last not_first not_last only_one share single and or xor implies is in contains div mod',
);

function inside(stream: StringStream, state: State, closer: NonNullable<State['closer']>): string {
  state.closer = stream.skipTo(closer) && stream.match(closer) ? undefined : closer;
  if (state.closer) stream.skipToEnd();
  return closer === '*/' ? 'comment' : 'string';
}

function wordStyle(stream: StringStream, { previous, depth }: State): string {
  const word = stream.current();
  const isCall = stream.match(/^\s*\(/, false);
  if (previous === '.') return isCall ? 'macroName' : 'propertyName';
  if (previous === '///') return 'meta';
  if (word === 'true' || word === 'false') return 'bool';
  // A keyword may also name a variable: `as first`, `= last;`, `source.name`.
  const isVariable = (depth > 0 && ['as', '='].includes(previous)) || stream.match(/^(\.|\s*[,):])/, false);
  if (keywords.has(word) && !isVariable) return 'keyword';
  if (isCall) return 'macroName';
  // In a concept map, a colon with no space after it stands before a code.
  const isType = previous === ':' && (depth === 0 || stream.string[stream.start - 1] === ' ');
  return isType || previous === 'alias' ? 'typeName' : 'variableName';
}

function style(stream: StringStream, state: State): string {
  if (state.closer) return inside(stream, state, state.closer);
  if (stream.match('/*')) return inside(stream, state, '*/');
  if (stream.match('"""')) return inside(stream, state, '"""');
  if (stream.match(/^\/\/\/(?=\s*[\w.]+\s*=)/)) return 'meta';
  if (stream.match(/^\/\/.*/)) return 'comment';
  if (stream.match(/^'([^'\\]|\\.)*'?|^"([^"\\]|\\.)*"?/)) return 'string';
  if (stream.match(/^\d+(\.\d+)?|^@[\dT][\d:.TZ+-]*/)) return 'number';
  if (stream.match(/^[%$]?[A-Za-z_]\w*|^`[^`]*`/)) return wordStyle(stream, state);
  if (stream.match(/^->|^<<[\w+]+>>/)) return 'keyword';
  if (stream.match(/^[=!<>~+*/|&-]/)) return 'operator';
  const mark = stream.next();
  if (mark === '{') state.depth++;
  if (mark === '}') state.depth = Math.max(0, state.depth - 1);
  return 'punctuation';
}

/** Colours and indents. What a map means is left to the server's checker. */
export const fmlLanguage = StreamLanguage.define<State>({
  name: 'fml',
  startState: () => ({ closer: undefined, depth: 0, previous: '' }),
  token(stream, state) {
    if (stream.eatSpace()) return null;
    const found = style(stream, state);
    if (found !== 'comment') state.previous = stream.current();
    return found;
  },
  indent({ depth, previous }, textAfter, { unit }) {
    if (textAfter.startsWith('}')) return Math.max(0, depth - 1) * unit;
    return (depth + (['->', ',', '='].includes(previous) ? 1 : 0)) * unit;
  },
  languageData: {
    commentTokens: { line: '//', block: { open: '/*', close: '*/' } },
    closeBrackets: { brackets: ['(', '{', "'", '"', '`'] },
    indentOnInput: /^\s*\}$/,
  },
});
