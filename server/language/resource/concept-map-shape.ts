import { objectOf, objectsOf, textOf, type JsonObject, type Resource } from '../../model/json.js';
import { equivalences } from '../equivalence.js';
import { addExtension, choiceSuffix, extensionUrls, takeExtensions } from './extensions.js';

const sides = ['source', 'target'] as const;

/** A ConceptMap of any release in the shape of R4. What only R5 has stays as it is. */
export function conceptMapAsR4(conceptMap: Resource): Resource {
  const result: Resource = { ...conceptMap, group: objectsOf(conceptMap.group).map(groupAsR4) };
  for (const side of sides) {
    for (const type of ['Uri', 'Canonical']) rename(result, `${side}Scope${type}`, side + type);
    const reference = objectOf(result[`${side}Reference`])?.reference;
    if (reference) Object.assign(result, { [`${side}Canonical`]: reference, [`${side}Reference`]: undefined });
  }
  const [identifier, ...more] = objectsOf(result.identifier);
  return { ...result, identifier, ...(more.length > 0 && { furtherIdentifiers: more }) };
}

/** A ConceptMap of any release in the shape of R5. */
export function conceptMapAsR5(conceptMap: Resource): Resource {
  const { furtherIdentifiers, ...result } = conceptMapAsR4(conceptMap);
  for (const side of sides) for (const type of ['Uri', 'Canonical']) rename(result, side + type, `${side}Scope${type}`);
  const identifier = [...objectsOf(result.identifier), ...objectsOf(furtherIdentifiers)];
  return { ...result, identifier, group: objectsOf(result.group).map(groupAsR5) };
}

function rename(owner: JsonObject, from: string, to: string): void {
  if (owner[from] !== undefined) Object.assign(owner, { [to]: owner[from], [from]: undefined });
}

function groupAsR4(group: JsonObject): JsonObject {
  const result: JsonObject = { ...group, element: objectsOf(group.element).map(elementAsR4) };
  for (const side of sides) {
    const [url, version] = textOf(group[side])?.split('|') ?? [];
    if (version) Object.assign(result, { [side]: url, [`${side}Version`]: version });
  }
  const unmapped = objectOf(group.unmapped);
  if (!unmapped) return result;
  const { mode, otherMap, relationship, ...rest } = unmapped;
  result.unmapped = {
    url: otherMap,
    ...rest,
    mode: mode === 'use-source-code' ? 'provided' : mode,
    relationship: relationship === 'related-to' ? undefined : relationship,
  };
  return result;
}

function groupAsR5({ sourceVersion, targetVersion, unmapped, ...group }: JsonObject): JsonObject {
  const result: JsonObject = { ...group, element: objectsOf(group.element).map(elementAsR5) };
  if (sourceVersion) result.source = `${textOf(group.source) ?? ''}|${textOf(sourceVersion)}`;
  if (targetVersion) result.target = `${textOf(group.target) ?? ''}|${textOf(targetVersion)}`;
  const { mode, url, relationship, ...rest } = objectOf(unmapped) ?? {};
  if (unmapped === undefined) return result;
  // R5 demands a relationship that R4 does not state, so it gets the one that claims least.
  const stated = relationship ?? (mode === 'other-map' ? undefined : 'related-to');
  result.unmapped = {
    ...rest,
    mode: mode === 'provided' ? 'use-source-code' : mode,
    otherMap: url,
    relationship: stated,
  };
  return result;
}

function elementAsR4({ noMap, ...element }: JsonObject): JsonObject {
  const comment = takeExtensions(element, extensionUrls.unmatchedComment)[0]?.valueString;
  const targets = objectsOf(element.target).map(targetAsR4);
  return { ...element, target: noMap === true ? [...targets, { equivalence: 'unmatched', comment }] : targets };
}

function elementAsR5(element: JsonObject): JsonObject {
  const targets = objectsOf(element.target);
  const [only] = targets;
  const unmatched = targets.length === 1 && only?.equivalence === 'unmatched' && only.code === undefined;
  if (!unmatched) return { ...element, target: targets.map(targetAsR5) };
  const result = { ...element, target: undefined, noMap: true };
  if (only.comment) addExtension(result, extensionUrls.unmatchedComment, { valueString: only.comment });
  return result;
}

function usualEquivalence(relationship: unknown): string | undefined {
  return equivalences.find((row) => row.relationship === (relationship ?? 'equivalent'))?.equivalence;
}

function targetAsR4({ relationship, ...target }: JsonObject): JsonObject {
  const exact = takeExtensions(target, extensionUrls.equivalence)[0]?.valueCode;
  const equivalence = target.equivalence ?? exact ?? usualEquivalence(relationship) ?? relationship;
  const [dependsOn, product] = [target.dependsOn, target.product].map((list) => objectsOf(list).map(attributeAsR4));
  return { ...target, equivalence, dependsOn, product };
}

function targetAsR5({ equivalence, ...target }: JsonObject): JsonObject {
  const row = equivalences.find((one) => one.equivalence === equivalence);
  const relationship = row ? (row.relationship ?? 'not-related-to') : equivalence;
  if (row && equivalence !== usualEquivalence(relationship)) {
    addExtension(target, extensionUrls.equivalence, { valueCode: equivalence });
  }
  const [dependsOn, product] = [target.dependsOn, target.product].map((list) => objectsOf(list).map(attributeAsR5));
  return { ...target, relationship, dependsOn, product };
}

/** A value that is neither a string nor a Coding also stays under its R5 name, which keeps its type. */
function attributeAsR4({ attribute, valueCoding, valueString, code, ...rest }: JsonObject): JsonObject {
  const coding = objectOf(valueCoding);
  const other = rest[`value${choiceSuffix(rest, 'value')}`];
  const value = coding?.code ?? valueString ?? code ?? (typeof other === 'object' ? undefined : other?.toString());
  return { property: attribute, system: coding?.system, value, display: coding?.display, ...rest };
}

function attributeAsR5({ property, system, value, display, ...rest }: JsonObject): JsonObject {
  if (choiceSuffix(rest, 'value')) return { attribute: property, ...rest };
  const typed = system || display ? { valueCoding: { system, code: value, display } } : { valueString: value };
  return { attribute: property, ...typed, ...rest };
}
