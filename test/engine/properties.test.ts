import fc from 'fast-check';
import { run, runMap, runRules } from './harness.js';

const settings = { seed: 20, numRuns: 150 };
const word = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 8 }).filter((text) => text.trim() === text);
const telecom = fc.array(
  fc.record({ system: fc.constantFrom('phone', 'email'), value: word, rank: fc.integer({ min: 1, max: 5 }) }),
  { maxLength: 6 },
);

const modes = {
  '': (items) => items,
  first: (items) => items.slice(0, 1),
  last: (items) => items.slice(-1),
  not_first: (items) => items.slice(1),
  not_last: (items) => items.slice(0, -1),
};
const rule = fc.record({
  mode: fc.constantFrom(...Object.keys(modes)),
  above: fc.integer({ min: 0, max: 5 }),
  form: fc.nat(3),
});
const forms = [
  '-> tgt.telecom = t',
  '-> tgt.telecom as u then { t -> u: system, value, rank; }',
  '-> tgt.telecom as u then fill(t, u)',
  '-> tgt.telecom = cp(t.system, t.value) as u, u.rank = (t.rank)',
];
const more = 'group fill(source a, target b) { a -> b: rank, value, system; }';
const textOf = (rules) =>
  rules.map(({ mode, above, form }) => `src.telecom ${mode} as t where rank > ${above} ${forms[form]};`).join('\n');

test('generated rules do what a plain filter and slice do', () => {
  const property = fc.property(fc.array(rule, { maxLength: 4 }), telecom, (rules, items) => {
    const expected = rules.flatMap(({ mode, above }) => modes[mode](items.filter(({ rank }) => rank > above)));
    expect(run(textOf(rules), items.length ? { telecom: items } : {}, { more }).telecom ?? []).toEqual(expected);
  });
  fc.assert(property, settings);
});

test('explaining a run changes nothing, and gives every value a lineage', () => {
  const property = fc.property(fc.array(rule, { maxLength: 4 }), telecom, (rules, items) => {
    const source = items.length ? { telecom: items } : {};
    const plain = runRules(textOf(rules), source, { more }).json;
    const { parameter } = runRules(textOf(rules), source, { more, explain: true }).json;
    expect(parameter[0]).toEqual({ name: 'result', resource: plain });
    expect(parameter.filter(({ name }) => name === 'lineage')).toHaveLength(3 * (plain.telecom?.length ?? 0));
  });
  fc.assert(property, settings);
});

test('any text in a literal reaches the output as it is', () => {
  const property = fc.property(word, (text) => {
    const literal = `'${text.replace(/['\\]/g, '\\$&')}'`;
    expect(run(`src -> tgt.name.text = ${literal}, tgt.name.text = (${literal}) "text";`).name).toEqual([
      { text },
      { text },
    ]);
  });
  fc.assert(property, settings);
});

test('any JSON without nulls is copied whole', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.string(),
      fc.integer(),
      fc.boolean(),
      fc.array(tie('value'), { minLength: 1, maxLength: 3 }),
      fc.dictionary(fc.string(), tie('value'), { maxKeys: 3, noNullPrototype: true }),
    ),
  }));
  const property = fc.property(value, (data) => {
    expect(runMap('group main(source a, target b) { a.data -> b.data; }', [{ data }]).json).toEqual({ data });
  });
  fc.assert(property, settings);
});
