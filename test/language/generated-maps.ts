import fc from 'fast-check';

/** Arbitraries of valid FML and FHIRPath text, with the words and characters that are hardest to tell apart. */

const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const maybe = (...parts) => fc.option(join(...parts), { nil: '', freq: 2 });
const list = (item, separator, minLength, maxLength) =>
  fc.array(item, { minLength, maxLength }).map((items) => items.join(separator));

const name = fc.constantFrom(
  'a',
  'b',
  'src',
  '_x1',
  'type',
  'source',
  'first',
  'group',
  'prefix',
  '`odd-name`',
  '`4.5`',
  '`true`',
);
const characters = fc.constantFrom('a', ' ', 'é', '😀', '//', ';', ')', '\\\\', '\\n', "\\'", '\\"', '\\u0001', '`');
const text = fc
  .tuple(fc.constantFrom("'", '"'), list(characters, '', 0, 4))
  .map(([mark, content]) => mark + content + mark);
const literal = fc.oneof(
  text,
  fc.constantFrom('0', '-7', '1.50', '3000000000', 'true', '@2024-03', '@2024T', '@2024-03-05T14:30:00Z', '@T14:30:00'),
);
const path = list(name, '.', 1, 3);

export const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(path, literal, fc.constantFrom('$this', '%v', '{}', "5 'mg'", '2 days')),
    join('(', tie('expression'), ')', maybe(fc.constantFrom(' is string', '[0]'))),
    join(path, '.where(', tie('expression'), ')'),
    join(tie('expression'), fc.constantFrom(' and ', ' = ', ' + ', ' | ', ' in ', ' /* c */ < '), tie('expression')),
  ),
}));

const argument = fc.oneof(name, literal, expression);
const call = (callee) => join(callee, '(', list(argument, ', ', 0, 3), ')');
const comment = maybe('// ', fc.constantFrom('note', '/ x', 'a\n//\n// b'), '\n');
const ruleName = maybe(' ', fc.constantFrom('"n"', '"rule-1"', '"a"', '"na"'));

const source = join(
  fc.oneof({ weight: 5, arbitrary: path }, { weight: 1, arbitrary: join(maybe('search'), '(', expression, ')') }),
  maybe(
    maybe(' : ', path),
    maybe(fc.constantFrom(' 0..1', ' 1..*')),
    maybe(' default (', expression, ')'),
    maybe(' last'),
  ),
  maybe(' as ', name),
  maybe(maybe(' where (', expression, ')'), maybe(' check (', expression, ')'), maybe(' log (', expression, ')')),
);
const transform = call(fc.constantFrom('create', 'copy', 'append', 'evaluate', 'toDate'));
const target = join(
  fc.oneof(path, join(path, ' = ', fc.oneof(name, literal, transform, join('(', expression, ')'))), transform),
  maybe(' as ', name),
  maybe(fc.constantFrom(' first', ' share k', ' single', ' collate last')),
);

const { rules } = fc.letrec((tie) => ({
  rules: list(join(comment, tie('rule'), ruleName, ';\n'), '', 0, 3),
  rule: fc.oneof(
    { maxDepth: 2 },
    join(
      list(source, ', ', 1, 2),
      maybe(' -> ', list(target, ', ', 1, 2)),
      maybe(' then ', list(call(name), ', ', 1, 2)),
    ),
    join(name, '.', path, ' -> ', name, '.', path),
    join(name, ' -> ', name, ': ', list(name, ', ', 1, 3)),
    join(source, maybe(' -> ', target), ' then ', maybe(call(name)), '{\n', tie('rules'), '}'),
  ),
}));

const input = join(comment, fc.constantFrom('source ', 'target '), name, maybe(' : ', path));
const group = join(
  ...[comment, 'group ', name, '(\n', list(input, ',\n', 1, 2), ')'],
  ...[maybe(' extends ', name), maybe(fc.constantFrom(' <<types>>', '<< type + >>')), ' {\n', rules, '}\n'],
);
const code = join(fc.constantFrom('s:', 't:'), fc.constantFrom('a', '12', '"x y"'));
const mapping = fc.oneof(
  join(
    code,
    fc.constantFrom(...'- == = != <= <- >= >- ~'.split(' ').map((operator) => ` ${operator} `)),
    code,
    maybe(' // why'),
  ),
  join(code, ' --', maybe(' // why')),
);
const conceptMap = join(
  'conceptmap "c" {\nprefix s = "urn:s"\nprefix t = "urn:t"\n',
  maybe('unmapped for s = provided\n'),
  list(mapping, '\n', 0, 4),
  '\n}\n',
);
const metadata = fc.oneof(
  join(
    fc.constantFrom('title', 'copyrightLabel', 'versionAlgorithmString', 'contact.name', 'description'),
    ' = ',
    text,
  ),
  fc.constantFrom('contact =\n/// contact.telecom.rank = 1', 'experimental = true', 'purpose = """\n*a*\n"""'),
);

export const mapText = join(
  fc.constantFrom("/// url = 'http://x'\n/// name = 'X'\n", 'map "http://x" = "X"\n'),
  list(join('/// ', metadata, '\n'), '', 0, 3),
  maybe(conceptMap),
  maybe(comment, 'uses "http://y"', maybe(' alias ', name), ' as source\nimports "http://z/*"\n'),
  maybe('let ', name, ' = ', expression, ';\n'),
  list(group, '', 1, 2),
);
