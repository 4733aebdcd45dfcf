import { parseExpression, readExpression } from '../../../server/language/fhirpath/parse.js';
import { Lexer } from '../../../server/language/lexer.js';

/** The tree with all its grouping written out. */
function show(node) {
  const input = node.input ? `${show(node.input)}.` : '';
  switch (node.kind) {
    case 'empty':
      return '{}';
    case 'literal':
      return `${node.type}:${node.value}`;
    case 'quantity':
      return `${node.value}${node.calendar ? ' ' : ' ucum:'}${node.unit}`;
    case 'name':
    case 'special':
      return input + node.name;
    case 'variable':
      return `%${node.name}`;
    case 'call':
      return `${input}${node.name}(${node.arguments.map(show).join(', ')})`;
    case 'index':
      return `${show(node.input)}[${show(node.index)}]`;
    case 'unary':
      return `(${node.operator}${show(node.operand)})`;
    case 'binary':
      return `(${show(node.left)} ${node.operator} ${show(node.right)})`;
    case 'type':
      return `(${show(node.operand)} ${node.operator} ${node.type})`;
  }
}

test.each([
  [
    'a implies b or c and d in e = f < g | h + i * -j',
    '(a implies (b or (c and (d in (e = (f < (g | (h + (i * (-j))))))))))',
  ],
  ['a - b - c', '((a - b) - c)'],
  ['a | b is FHIR.string', '(a | (b is FHIR.string))'],
  ['a as Quantity.exists()', '(a as Quantity).exists()'],
  ['-a.b[0]', '(-a.b[integer:0])'],
  ['text.div div contains.contains(in)', '(text.div div contains.contains(in))'],
  [
    "1.50 | 1.toString() | 7L | 4 days | 2 'mg'",
    '((((decimal:1.50 | integer:1.toString()) | long:7) | 4 days) | 2 ucum:mg)',
  ],
  ['@2020-01 | @2020T | @T09:30', '((date:2020-01 | dateTime:2020) | time:09:30)'],
  ['@2020-01-02T03:04:05.678+01:00', 'dateTime:2020-01-02T03:04:05.678+01:00'],
  [String.raw`'a\'\u00e9\\'`, "string:a'é\\"],
  ["%a & %`b-c` & %'d' & $this & {}", '((((%a & %b-c) & %d) & $this) & {})'],
  ['a /* one */ . // two\n `b c`', 'a.b c'],
])('%s', (text, tree) => {
  expect(show(parseExpression(text))).toBe(tree);
});

test('double quotes hold a string in a map, and a name elsewhere', () => {
  expect(show(parseExpression('"a"."b"', { doubleQuotedStrings: true }))).toBe('string:a.b');
  expect(show(parseExpression('"a"."b"'))).toBe('a.b');
});

test.each([
  ['(a) and (b) -> t', '-> t'],
  ['a->b', '->b'],
  ['a.b then {', 'then {'],
  ['a check b', 'check b'],
  ['n > 1 "name";', '"name";'],
  ['n > 1 "mg" -> t', '-> t'],
])('inside a map, %s stops before %s', (text, rest) => {
  const lexer = new Lexer(text);
  readExpression(lexer, { doubleQuotedStrings: true });
  expect(text.slice(lexer.token.start)).toBe(rest);
});

test.each([
  ['a +', '1:4 error: Expected an expression, but the text ends here.'],
  ['a.where(b c)', '1:11 error: Expected "," or ")" after an argument of where(), but found "c".'],
  ["a = 'b", "1:5 error: Expected a closing ' for the text that starts here."],
  [String.raw`matches('\d')`, String.raw`1:9 error: \d is not an escape. Write \\ for a backslash.`],
  ['@2020-13-01', '1:1 error: @2020-13-01 is not a valid date or time.'],
  ['a /* b', '1:3 error: Expected "*/" to close this comment.'],
  ['a # b', '1:3 error: The character "#" is allowed only between quotes.'],
])('%s is refused', (text, message) => {
  expect(() => parseExpression(text)).toThrow(message);
});

test('a tree too deep to walk is refused, however it is built', () => {
  expect(() => parseExpression('('.repeat(50_000))).toThrow('nested more than');
  expect(() => parseExpression('a' + '.b'.repeat(50_000))).toThrow('chains more than');
  const chains = Array.from({ length: 100 }).reduce((inner) => `(${inner})${'.b'.repeat(100)}`, 'a');
  expect(() => parseExpression(chains)).toThrow('chains more than');
});
