import { parseMap, recoverMap } from '../../server/language/parse-map.js';
import { describeIssue } from '../../server/model/issue.js';

const group = (rules) => `group g(source s, target t) {\n${rules}\n}`;

test.each([
  ["s where a == 'x';", 'Write one "=".'],
  ['s where a && b;', 'Write "and".'],
  ['s where a || b;', 'Write "or".'],
  ['s where a <> b;', 'Write "!=".'],
  ['s where !a;', 'write (condition).not().'],
  ['s where not a;', 'write (condition).not().'],
  ['s where a AND b;', 'Operators are in lower case.'],
  ["s where a in ('x', 'y');", 'Join the items of a list with "|".'],
  ['s.a => t.a;', 'The arrow is "->".'],
  ['s -> t.a := 1;', 'Write "=".'],
  ['s -> t.a = ‘x’;', 'Use straight quotes'],
  ['# note', 'A comment starts with "//".'],
  ['s -> t.a = 5 days;', 'A quantity goes between parentheses.'],
  [`s -> t.a = 5 'mg' "dose";`, 'A quantity goes between parentheses.'],
  ['s -> t.value[x] = 1;', 'Leave out "[x]".'],
  ['s -> t.a[0] = 1;', 'A target has no index.'],
  ['s.a as my-name;', 'goes between backticks.'],
  ['s.a as v first;', 'A list mode goes before "as".'],
  ['s.a as v -> t.a = v where v > 1;', 'A condition goes before "->".'],
  ['s -> t.a as a { s.b -> a.b; };', 'Nested rules follow "then".'],
  ['-> t.a = 1;', 'starts from an input'],
])('%s gets one error, with advice', (rule, advice) => {
  expect(recoverMap(group(rule)).issues).toMatchObject([{ message: expect.stringContaining(advice) }]);
});

test('a group name with a hyphen is one error, and no sign of the STU3 syntax', () => {
  const { issues, parsed } = recoverMap(`group a-b(source s) { s.a -> t.a; }\n${group('')}`);
  expect(issues).toMatchObject([{ message: expect.stringContaining('backticks') }]);
  expect(parsed.map.groups).toMatchObject([{ name: 'g' }]);
});

test('the control characters of a line do not reach the terminal', () => {
  const [issue] = recoverMap(group('\u001b[32m\ts -> t.a = 1;')).issues;
  expect(describeIssue(issue)).toContain('2 | \uFFFD[32m\ts -> t.a = 1;\n');
});

test('what the HL7 engine lets pass is read as it reads it', () => {
  const lax = "group g(source s target t,) { s -> t.a = append('x', s,) 1; s -> t.b = s `b`; }";
  const strict = group(`s -> t.a = append('x', s) "1"; s -> t.b = s "b";`);
  expect(parseMap(lax).map).toEqual(parseMap(strict).map);
});
