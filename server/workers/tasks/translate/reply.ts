import type { Relationship } from '../../../catalog/concept-map.js';
import { canonicalOf } from '../../../catalog/version.js';
import { objectsOf, textOf, type JsonObject, type Resource } from '../../../model/json.js';
import type { ServedRelease } from '../../../model/release.js';
import { attributeOf, type Match } from './matches.js';
import type { TranslateQuery } from './query.js';

const equivalences: Readonly<Record<Relationship, string>> = {
  equivalent: 'equivalent',
  'related-to': 'relatedto',
  'source-is-narrower-than-target': 'wider',
  'source-is-broader-than-target': 'narrower',
  'not-related-to': 'disjoint',
};

/** An equivalence describes the concept that is returned, so it turns round with the direction. */
const opposites = new Map([
  ['wider', 'narrower'],
  ['narrower', 'wider'],
  ['subsumes', 'specializes'],
  ['specializes', 'subsumes'],
]);

function conceptPart({ concept }: Match): JsonObject[] {
  return concept ? [{ name: 'concept', valueCoding: { ...concept } }] : [];
}

/** The value of a `dependsOn` or `product` as a `value[x]`, from any release's shape. */
function attributeValue(attribute: JsonObject): JsonObject {
  const { system, value, code = value, display } = attribute;
  if (code !== undefined) return { valueCoding: { system, code, display } };
  const [key = '', found] = Object.entries(attribute).find(([name]) => name.startsWith('value')) ?? [];
  return { [key === 'valueSet' ? 'valueCanonical' : key]: found };
}

function r4Parts(match: Match, reverse: boolean): JsonObject[] {
  const { map, concept, target } = match;
  const stated = textOf(target?.definition.equivalence) ?? equivalences[target?.relationship ?? 'related-to'];
  const equivalence = concept ? (reverse && opposites.get(stated)) || stated : 'unmatched';
  const products = objectsOf(target?.definition.product).map((product) => {
    const value = attributeValue(product);
    const valueCoding = value.valueCoding ?? { code: String(Object.values(value)[0]) };
    return {
      name: 'product',
      part: [
        { name: 'element', valueUri: attributeOf(product) },
        { name: 'concept', valueCoding },
      ],
    };
  });
  return [
    { name: 'equivalence', valueCode: equivalence },
    ...conceptPart(match),
    ...products,
    { name: 'source', valueUri: map.url },
  ];
}

function r5Parts(match: Match): JsonObject[] {
  const { map, target } = match;
  const attributes = (name: string, key: string): JsonObject[] =>
    objectsOf(target?.definition[name]).map((one) => ({
      name,
      part: [
        { name: key, valueUri: name === 'property' ? one.code : attributeOf(one) },
        { name: 'value', ...attributeValue(name === 'property' ? { ...one, code: undefined } : one) },
      ],
    }));
  return [
    { name: 'relationship', valueCode: target?.relationship ?? 'related-to' },
    ...conceptPart(match),
    ...attributes('property', 'uri'),
    ...attributes('product', 'attribute'),
    ...attributes('dependsOn', 'attribute'),
    { name: 'originMap', valueUri: canonicalOf(map) },
  ];
}

function messageOf(
  matches: readonly Match[],
  result: boolean,
  { codings, dependencies }: TranslateQuery,
): string | undefined {
  if (!result) return `There is no translation of ${codings.map(({ code }) => `"${code}"`).join(' or ')}.`;
  const conditions = matches.flatMap(({ target }) => objectsOf(target?.definition.dependsOn).map(attributeOf));
  const open = [...new Set(conditions)].filter((name) => !dependencies.has(name));
  return open.length ? `Some matches hold only for certain values of ${open.join(', ')}.` : undefined;
}

/** In the names of the base's release. */
export function translateReply(matches: readonly Match[], query: TranslateQuery, release: ServedRelease): Resource {
  const result = matches.some(({ concept, target }) => concept && target?.relationship !== 'not-related-to');
  const message = messageOf(matches, result, query);
  const parts =
    release === '5.0'
      ? matches.filter(({ concept }) => concept).map(r5Parts)
      : matches.map((match) => r4Parts(match, query.reverse));
  return {
    resourceType: 'Parameters',
    parameter: [
      { name: 'result', valueBoolean: result },
      ...(message ? [{ name: 'message', valueString: message }] : []),
      ...parts.map((part) => ({ name: 'match', part })),
    ],
  };
}
