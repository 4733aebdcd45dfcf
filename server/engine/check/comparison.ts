import { terminologyOf } from '../../catalog/terminology.js';
import { didYouMean } from '../../model/suggestion.js';
import { quoted } from '../primitive-text.js';
import { caution, type Context, type Finding } from './context.js';
import { describeTypes, isKnown, type Shape } from './shape.js';

/** Why a value can never equal a text that the map spells out. A rule with such a condition drops its data unseen. */
export function neverEqual({ map }: Context, value: Shape, other: Shape): Finding | undefined {
  const { literal } = other;
  if (literal === undefined || other.types[0]?.primitive !== 'string' || !isKnown(value)) return undefined;
  const { types, element } = value;
  if (types.every((type) => type.kind === 'complex' && !type.facts.abstract && !type.element('value'))) {
    const message = `A ${describeTypes(types)} never equals the text ${quoted(literal)}. Compare one of its elements.`;
    return caution('business-rule', message);
  }
  const { catalog } = map.linker;
  const valueSet = element?.facts.requiredValueSet;
  if (!valueSet || !types.every(({ primitive, release }) => primitive && release === catalog.release)) return undefined;
  const terminology = terminologyOf(catalog);
  if (terminology.memberOf(valueSet, { code: literal }) !== false) return undefined;
  const hint = didYouMean(literal, terminology.codes(valueSet)?.map(({ code }) => code) ?? []);
  return caution('code-invalid', `In valid data, "${element.name}" is never ${quoted(literal)}.${hint}`);
}
