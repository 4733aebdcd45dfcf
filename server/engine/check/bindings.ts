import { terminologyOf } from '../../catalog/terminology.js';
import { didYouMean } from '../../model/suggestion.js';
import type { Element, Type } from '../../model/type.js';
import { quoted } from '../primitive-text.js';
import { caution, error, type Context, type Finding } from './context.js';
import { literalsOf } from './shape.js';
import type { Value } from './value.js';

/** What is wrong with the codes of a value, given the required binding of the element that takes it. */
export function outsideBinding({ map }: Context, owner: Type, element: Element, value: Value): Finding | undefined {
  const { catalog } = map.linker;
  const valueSet = element.facts.requiredValueSet;
  // The catalog has the value sets of its own release only.
  if (valueSet === undefined || owner.release !== catalog.release) return undefined;
  const terminology = terminologyOf(catalog);
  const codings = value.codings ?? literalsOf(value.shape).map((code) => ({ code }));
  const isBareCode = element.types.every(({ primitive }) => primitive);
  const outside = codings.filter(({ system, code }: { system?: string; code: string }) => {
    return terminology.memberOf(valueSet, { code, system: isBareCode ? undefined : system }) === false;
  });
  const [first] = outside;
  if (!first) return undefined;
  const binding = `${valueSet.split('|')[0]}, the required value set of "${element.name}"`;
  if (value.translated) {
    const codes = [...new Set(outside.map(({ code }) => quoted(code)))];
    const shown = codes.slice(0, 5).join(', ') + (codes.length > 5 ? ` and ${codes.length - 5} more` : '');
    return caution('code-invalid', `The concept map may give ${shown}, outside ${binding}.`);
  }
  const known = terminology.codes(valueSet)?.map(({ code }) => code) ?? [];
  if (known.includes(first.code))
    return error('code-invalid', `The code ${quoted(first.code)} has another system in ${binding}.`);
  const hint =
    didYouMean(first.code, known) ||
    (known.length > 0 && known.length <= 12 ? ` Use one of: ${known.join(', ')}.` : '');
  return error('code-invalid', `The code ${quoted(first.code)} is not in ${binding}.${hint}`);
}
