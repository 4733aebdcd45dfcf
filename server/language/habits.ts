/** A slip, known by the text that ends at the token where a parser stops, and the text that starts there. */
interface Habit {
  readonly before?: RegExp;
  readonly from: RegExp;
  readonly advice: string;
}

const quantityAdvice = 'A quantity goes between parentheses.';

const habits: readonly Habit[] = [
  { before: /=$/, from: /^=/, advice: 'Write one "=".' },
  { from: /^:=/, advice: 'Write "=".' },
  { before: /&$/, from: /^&/, advice: 'Write "and".' },
  { before: /\|$/, from: /^\|/, advice: 'Write "or".' },
  { before: /<$/, from: /^>/, advice: 'Write "!=".' },
  { from: /^!(?![=~])/, advice: 'To negate a condition, write (condition).not().' },
  { before: /\bnot\s+$/i, from: /^\w/, advice: 'To negate a condition, write (condition).not().' },
  { from: /^(?:AND|OR|XOR|IN|And|Or)\b/, advice: 'Operators are in lower case.' },
  { from: /^(?:=>|-->|- >|→)/, advice: 'The arrow is "->".' },
  { before: /=$/, from: /^>/, advice: 'The arrow is "->".' },
  { from: /^[‘’“”]/, advice: `Use straight quotes: ' or ".` },
  { before: /(?:^|\n)[ \t]*$/, from: /^(?:#|--)/, advice: 'A comment starts with "//".' },
  { before: /\bin\s*\([^()]*$/, from: /^,/, advice: 'Join the items of a list with "|".' },
  { before: /=\s*-?[\d.]+\s*$/, from: /^(?:year|month|week|day|hour|minute|second)s?\b/, advice: quantityAdvice },
  { before: /=\s*-?[\d.]+\s*'[^']*'\s*$/, from: /^(?:[",]|as\b|then\b)/, advice: quantityAdvice },
  { from: /^\[x]/, advice: 'Leave out "[x]".' },
  { from: /^\[\d+]/, advice: 'A target has no index. Name a new item with "as", and write to that.' },
  { before: /\w$/, from: /^-[A-Za-z]/, advice: 'A name with "-" goes between backticks.' },
  {
    before: /\bas\s+\w+\s+$/,
    from: /^(?:(?:not_)?(?:first|last)|only_one)\b/,
    advice: 'A list mode goes before "as".',
  },
  { before: /->[^;{]*$/, from: /^(?:where|check)\b/, advice: 'A condition goes before "->".' },
  { before: /->[^;{]*$/, from: /^\{/, advice: 'Nested rules follow "then".' },
  { before: /(?:[;{}]|\n)\s*$/, from: /^->/, advice: 'A rule that writes a constant starts from an input: src -> ...' },
];

const reach = 200;

/** Advice for a syntax error at an offset that looks like a habit from another language, as a sentence to append. */
export function adviceAt(text: string, offset: number): string {
  const [head, tail] = [text.slice(Math.max(offset - reach, 0), offset), text.slice(offset, offset + reach)];
  const habit = habits.find(({ before, from }) => from.test(tail) && (before?.test(head) ?? true));
  return habit ? ` ${habit.advice}` : '';
}
