import fc from 'fast-check';
import fhirpath from 'fhirpath';
import r4 from 'fhirpath/fhir-context/r4';
import { patient, run } from './evaluate.js';

const oneOf = fc.constantFrom;

/** A template whose holes are generated, in parentheses. */
const form = (parts, ...holes) => fc.tuple(...holes).map((values) => `(${String.raw(parts, ...values)})`);

/** Well-typed expressions. Singular kinds give at most one item, so that neither engine has cause to refuse. */
const { any } = fc.letrec((tie) => {
  const [text, texts, integer, decimal, boolean, date, names] = [
    'text',
    'texts',
    'integer',
    'decimal',
    'boolean',
    'date',
    'names',
  ].map(tie);
  const kind = (...options) =>
    fc.oneof({ maxDepth: 4, depthIdentifier: 'expression', depthSize: 'medium' }, ...options);
  const order = oneOf('=', '!=', '<', '<=', '>', '>=');
  const small = oneOf('0', '1', '2', '5');
  const word = oneOf("'Ada'", "'a'", "'By'", "'usual'");
  const criterion = fc.oneof(
    form`${oneOf('use', 'family', 'given', 'given.first()', 'text')} ${oneOf('=', '!=', '~')} ${word}`,
    form`given.count() > ${small}`,
    form`$index = ${small}`,
  );
  return {
    names: kind(
      oneOf('name', 'Patient.name', 'contact.name'),
      form`${names}.where(${criterion})`,
      form`${names}.tail()`,
      form`${names} | ${names}`,
    ),
    texts: kind(
      oneOf('name.given', 'name.family', 'address.city'),
      form`${names}.${oneOf('given', 'use', 'select(given | family)')}`,
      form`${texts}.${oneOf('union', 'combine', 'intersect', 'exclude')}(${texts})`,
      form`${texts}.${oneOf('skip', 'take')}(${small})`,
      form`${texts}.${oneOf('distinct', 'tail')}()`,
      form`${text}.toChars()`,
    ),
    text: kind(
      fc.oneof(word, oneOf('id', 'gender', 'address.city')),
      form`${texts}.${oneOf('first', 'last')}()`,
      form`${texts}[${small}]`,
      form`${text} ${oneOf('+', '&')} ${text}`,
      form`${text}.${oneOf('upper', 'lower', 'trim')}()`,
      form`${text}.substring(${small}, ${oneOf('1', '3')})`,
      form`${text}.replace(${word}, ${word})`,
      form`iif(${boolean}, ${text}, ${text})`,
    ),
    integer: kind(
      fc.oneof(small, oneOf('multipleBirth', '(-7)')),
      form`${integer} ${oneOf('+', '-', '*', 'div', 'mod')} ${integer}`,
      form`${texts}.count()`,
      form`${text}.length()`,
      form`${text}.indexOf(${word})`,
      form`${decimal}.${oneOf('floor', 'ceiling', 'truncate')}()`,
    ),
    decimal: kind(
      oneOf('0.1', '2.50', '(-3.7)', '10.0'),
      form`${decimal} ${oneOf('+', '-', '*')} ${fc.oneof(decimal, integer)}`,
      form`${decimal}.${oneOf('abs()', 'round(1)')}`,
    ),
    date: kind(
      oneOf('@2024-01-31', '@2023-02-28', '@2024-01', '@2024'),
      form`${date} ${oneOf('+', '-')} ${oneOf('1', '13', '40')} ${oneOf('days', 'weeks', 'months', 'years')}`,
    ),
    boolean: kind(
      oneOf('true', 'false', 'active', 'deceased'),
      form`${boolean} ${oneOf('and', 'or', 'xor', 'implies')} ${boolean}`,
      form`${boolean}.not()`,
      ...[text, integer, decimal, date].map((operand) => form`${operand} ${order} ${operand}`),
      form`${texts} ${oneOf('=', '!=')} ${texts}`,
      form`${text} in ${texts}`,
      form`${texts}.${oneOf('exists', 'empty', 'isDistinct')}()`,
      // The package takes a longer list for no subset, even if it only repeats items.
      form`${texts}.distinct().${oneOf('subsetOf', 'supersetOf')}(${texts}.distinct())`,
      form`${names}.${oneOf('exists', 'all')}(${criterion})`,
      form`${text}.${oneOf('startsWith', 'endsWith', 'contains', 'matches')}(${word})`,
    ),
    any: fc.oneof(text, texts, integer, decimal, boolean, date),
  };
});

test('generated expressions give what the fhirpath package gives', () => {
  const data = structuredClone(patient);
  fc.assert(
    fc.property(any, (expression: string) => {
      const ours = run(expression).items.map(({ type, value }) =>
        type.primitive === 'integer' || type.primitive === 'decimal' ? String(Number(value)) : value,
      );
      expect(ours).toEqual(
        (fhirpath.evaluate(data, expression, {}, r4, { preciseMath: true }) as unknown[]).map(String),
      );
    }),
    { seed: 4, numRuns: 1500 },
  );
});
