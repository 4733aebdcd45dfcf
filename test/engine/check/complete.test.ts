import { complete } from '../../../server/engine/check/complete.js';
import { catalogOf, header } from '../harness.js';

/** The completions at the `|` in the rules of a group. */
function optionsAt(rules, after = '\n}\ngroup name(source n : HumanName) {}') {
  const text = `${header('test')}conceptmap "sex" {}\ngroup main(source src : Patient, target tgt : Observation) {\n${rules}${after}`;
  return complete(text.replace('|', ''), text.indexOf('|'), catalogOf()).options;
}

test.each([
  ['src.|', { label: 'name', kind: 'element', detail: 'HumanName 0..*' }],
  ['src.id as v -> tgt.val|', { label: 'valueQuantity', kind: 'element', detail: 'Quantity 0..1' }],
  ['src -> tgt.code as c then {\n src -> c.coding.| = 1; };', { label: 'system', kind: 'element', detail: 'uri 0..1' }],
  ['src.a ( -> ;\nsrc.name as n where (n.period.|', { label: 'start', kind: 'element', detail: 'dateTime 0..1' }],
  ['src.name where gi|', { label: 'given', kind: 'element', detail: 'string 0..*' }],
  ['src.name where given.|', { label: 'exists', kind: 'function' }],
  ['|', { label: 'src', kind: 'variable', detail: 'Patient' }],
  ['src.gender as g -> tgt.status = |', { label: 'g', kind: 'variable', detail: 'code' }],
  ['src -> tgt.code = c|', { label: 'c', kind: 'transform', detail: 'c(system, code[, display])' }],
  ['src.name as n then na|', { label: 'name', kind: 'group', detail: '(source n : HumanName)' }],
  ['src.name as n then name(|', { label: 'n', kind: 'variable', detail: 'HumanName' }],
  ['src.deceased : |', { label: 'boolean', kind: 'type' }],
  ["src -> tgt.value = create('Qu|", { label: 'Quantity', kind: 'type' }],
  ["src -> tgt.value = create('Qu|'), tgt.id = 'x';", { label: 'Quantity', kind: 'type' }],
  ["src.gender as g -> tgt.status = translate(g, '#|", { label: '#sex', kind: 'value' }],
])('%s', (rules, option) => {
  expect(optionsAt(rules)).toContainEqual(option);
});

test('an untyped input has the type that a later group calls it with', () => {
  const text = `${header('test')}group main(source p : Patient) { p then last(p); }\ngroup show(source n) {\n n.fa\n}\ngroup last(source p) { p.name as n then show(n); }`;
  const offset = text.indexOf('n.fa') + 4;
  expect(complete(text, offset, catalogOf())).toEqual({
    from: offset - 2,
    options: expect.arrayContaining([{ label: 'family', kind: 'element', detail: 'string 0..1' }]),
  });
});

test('only target variables are offered as a target', () => {
  expect(optionsAt('src -> |').map(({ label }) => label)).toEqual(['tgt']);
});

test.each(['src.name as |', '// src.|', "src -> tgt.id = 'src.|"])('nothing is offered at %s', (rules) => {
  expect(optionsAt(rules)).toEqual([]);
});

test('the text may end at the cursor, inside open blocks', () => {
  expect(optionsAt('src.name as n then { n.|', '').map(({ label }) => label)).toContain('family');
});
