import { terminologyOf } from '../../catalog/terminology.js';
import { failure } from '../../model/issue.js';
import type { Node } from '../../model/node.js';
import { quoted, storableText } from '../primitive-text.js';
import type { Run } from '../run.js';
import { build, optional, targetType, text, transform } from './transform.js';

/** A system may be given as the URL of a ValueSet that holds the code, which may then be given by its display. */
function coding(run: Run, system: string, code: string, display?: string): Node {
  const terminology = terminologyOf(run.site.map.linker.catalog);
  const members = system.includes('/ValueSet/') ? terminology.codes(system) : undefined;
  const member =
    members?.find((one) => one.code === code) ??
    members?.find((one) => one.display?.toLowerCase() === code.toLowerCase());
  if (members && !member) run.warn(`The value set ${system} has no code ${quoted(code)}. The output is not valid.`);
  return build(run, 'Coding', {
    system: member?.system ?? system,
    code: member?.code ?? code,
    display: display ?? member?.display ?? terminology.display(system, code),
  });
}

export const c = transform({
  summary: 'A Coding. With no display given, it gets that of a known code system.',
  parameters: [text('system'), text('code'), optional(text('display'))],
  returns: 'Coding',
  apply: ([system, code, display], run) => coding(run, system, code, display),
});

export const cc = transform({
  summary: 'A CodeableConcept with one coding, or from one argument with only a text.',
  parameters: [text('system'), optional(text('code')), optional(text('display'))],
  returns: 'CodeableConcept',
  apply(values, run) {
    const [system, code, display] = values;
    if (values.length < 2) return build(run, 'CodeableConcept', { text: system });
    if (code !== undefined) return build(run, 'CodeableConcept', { coding: coding(run, system, code, display) });
    run.warn('cc() was given no code, so no coding was written.');
    return build(run, 'CodeableConcept', { text: display });
  },
});

const quantityText = /^\s*(<=|>=|<|>)?\s*([+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?)(?:\s+(\S.*)|([^\s\d.,].*))?$/;

/** What is left of `1 000 mg`, `5-10 mg`, `1/2 tablet` or `1:40` after its first number. `10*3/uL` is a unit. */
const restOfNumber = /^(?!10[*^]|1\/[a-z[{])(\p{Pd}|[/:'’]|to\b)?\s*[.,]?\p{N}/iu;

export const qty = transform({
  summary: 'A Quantity, from its parts or from one text such as "<5 mg".',
  parameters: [text('value'), optional(text('unit')), optional(text('system')), optional(text('code'))],
  returns: 'Quantity',
  apply(values, run) {
    const [given, unit, system, code] = values;
    const [, comparator, number = '', spaced, joined] =
      values.length < 2 ? (quantityText.exec(given.trim()) ?? []) : [given, undefined, given];
    const value = storableText(number, targetType(run, 'decimal'));
    if (value === undefined || restOfNumber.test(spaced ?? joined ?? '')) {
      throw failure(
        'failed',
        `qty() cannot read ${quoted(given)} as a number${values.length < 2 ? ' and a unit' : ''}.`,
      );
    }
    return build(run, 'Quantity', { value, comparator, unit: unit ?? spaced ?? joined, system, code });
  },
});

export const id = transform({
  summary: 'An Identifier. Its type is a code of HL7 table 0203, such as MR.',
  parameters: [text('system'), text('value'), optional(text('type'))],
  returns: 'Identifier',
  apply([system, value, code], run) {
    const typeCoding = code && build(run, 'Coding', { system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code });
    return build(run, 'Identifier', {
      type: typeCoding && build(run, 'CodeableConcept', { coding: typeCoding }),
      system,
      value,
    });
  },
});

function guessSystem(value: string): string {
  if (/^([a-z][a-z\d+.-]*:\/\/|www\.)/i.test(value)) return 'url';
  if (value.includes('@')) return 'email';
  return /^(tel:)?[\d\s()+./-]+((x|ext\.?)\s*\d+)?$/i.test(value) ? 'phone' : 'other';
}

export const cp = transform({
  summary: 'A ContactPoint. From one argument, the value, the system is guessed.',
  parameters: [optional(text('system')), text('value')],
  returns: 'ContactPoint',
  apply(values, run) {
    const [system, value] = values;
    return build(run, 'ContactPoint', { system: system ?? guessSystem(value), value });
  },
});
