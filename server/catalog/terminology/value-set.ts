import { extensionValue, objectOf, objectsOf, textOf, textsOf, type JsonObject } from '../../model/json.js';
import { releaseFacts, servedReleases } from '../../model/release.js';
import { coreUrl } from '../../model/type-outline.js';
import type { Catalog } from '../catalog.js';
import { createCatalog } from '../create-catalog.js';
import { splitCanonical } from '../version.js';
import {
  difference,
  intersection,
  listedSet,
  testedSet,
  union,
  unknownSet,
  type CodeSet,
  type Coding,
} from './code-set.js';
import { findCodeSystem, olderHl7Terminology, type CodeSystem } from './code-system.js';
import { codeTest, conceptTest, type Filter } from './filters.js';
import { grammars } from './grammars.js';

type Find = (canonical: string) => CodeSet;

/** Finds value sets as sets of codes, and keeps them, so a change of the catalog calls for a new one. */
export function valueSetFinder(catalog: Catalog): Find {
  const sets = new Map<string, CodeSet>();
  const find: Find = (canonical) => {
    let set = sets.get(canonical);
    if (set) return set;
    const resource = catalog.find('ValueSet', canonical)?.resource();
    // What is not found is not kept: its name may come from the data, and there is no end to those.
    set = resource ? compileGuarded(canonical, resource) : findElsewhere(canonical);
    if (set) sets.set(canonical, set);
    return set ?? unknownSet(`The value set ${canonical} is not loaded.`);
  };
  const compileGuarded = (canonical: string, resource: JsonObject): CodeSet => {
    sets.set(canonical, unknownSet(`The value set ${canonical} includes itself.`));
    try {
      return compileValueSet(resource, catalog, withContained(objectsOf(resource.contained), catalog, find));
    } finally {
      sets.delete(canonical);
    }
  };
  const findElsewhere = (canonical: string): CodeSet | undefined => {
    const { url, version } = splitCanonical(canonical);
    const release = servedReleases.find((one) => releaseFacts[one].version === version && one !== catalog.release);
    const otherCore = release && createCatalog(release);
    if (otherCore?.find('ValueSet', canonical)) return valueSetFinder(otherCore)(canonical);
    const older = olderHl7Terminology('ValueSet', url);
    const reason = `Only FHIR R4's copy of the value set ${url} is at hand. Add the package hl7.terminology.`;
    return older && union([compileGuarded(canonical, older.resource()), unknownSet(reason)]);
  };
  return find;
}

/** Finds `#id` too. Contained value sets may name each other, but each is out of its own view, so a circle ends. */
function withContained(contained: readonly JsonObject[], catalog: Catalog, findOutside: Find): Find {
  return (canonical) => {
    const found = contained.find(({ id }) => `#${textOf(id)}` === canonical);
    if (!found) return findOutside(canonical);
    const others = contained.filter((one) => one !== found);
    return compileValueSet(found, catalog, withContained(others, catalog, findOutside));
  };
}

function compileValueSet(valueSet: JsonObject, catalog: Catalog, find: Find): CodeSet {
  const name = textOf(valueSet.url) ?? textOf(valueSet.id);
  const compose = objectOf(valueSet.compose);
  const rules = (key: string): CodeSet[] => objectsOf(compose?.[key]).map((rule) => compileRule(rule, catalog, find));
  const inactive = compose?.inactive === false ? [inactiveCodes(catalog)] : [];
  const composed = compose
    ? difference(union(rules('include')), union([...rules('exclude'), ...inactive]))
    : unknownSet(`The value set ${name} has neither a definition nor a whole expansion.`);
  const expansion = objectOf(valueSet.expansion);
  if (!expansion?.contains) return composed;
  const codings = expandedCodings(expansion);
  return isWhole(expansion, codings.length) ? listedSet(codings) : union([listedSet(codings), composed]);
}

/** The codes that their system marks as no longer in use. */
function inactiveCodes(catalog: Catalog): CodeSet {
  const has = (system: string, code: string): boolean => {
    const properties = findCodeSystem(catalog, system)?.concept(code)?.properties;
    return properties?.get('inactive')?.[0] === 'true' || properties?.get('status')?.[0] === 'retired';
  };
  return { systems: [], has, list: () => undefined };
}

function expandedCodings(owner: JsonObject): Coding[] {
  return objectsOf(owner.contains).flatMap((item) => {
    const [system = '', code, display] = [item.system, item.code, item.display].map(textOf);
    return [...(code === undefined ? [] : [coding(system, code, display)]), ...expandedCodings(item)];
  });
}

function isWhole(expansion: JsonObject, count: number): boolean {
  const isCut = ({ name, valueBoolean, valueString }: JsonObject): boolean =>
    name === 'filter' || (name === 'limitedExpansion' && (valueBoolean === true || valueString !== undefined));
  return (
    Number(expansion.total ?? count) <= count &&
    !expansion.offset &&
    !objectsOf(expansion.parameter).some(isCut) &&
    !extensionValue(expansion, `${coreUrl}valueset-toocostly`, `${coreUrl}valueset-unclosed`)
  );
}

/** One `include` or `exclude`: the codes that are in its system's part and in every value set that it names. */
function compileRule(rule: JsonObject, catalog: Catalog, find: Find): CodeSet {
  const url = textOf(rule.system);
  const parts = textsOf(rule.valueSet).map(find);
  if (url !== undefined) parts.unshift(systemPart(rule, url, findCodeSystem(catalog, url, textOf(rule.version))));
  return parts.length > 1 ? intersection(parts) : (parts[0] ?? listedSet([]));
}

function systemPart(rule: JsonObject, url: string, system: CodeSystem | undefined): CodeSet {
  const listed = objectsOf(rule.concept).map(({ code, display }) =>
    coding(url, String(code), textOf(display) ?? system?.concept(String(code))?.display),
  );
  if (listed.length) return listedSet(listed, system?.ignoresCase ?? url.startsWith('urn:ietf:bcp:'));
  const filters = objectsOf(rule.filter).map(({ property, op, value }): Filter => ({
    property: String(property),
    op: String(op),
    value: String(value),
  }));
  const whole = wholeSystem(url, system);
  return filters.length ? intersection([whole, ...filters.map((filter) => filtered(filter, url, system))]) : whole;
}

function wholeSystem(url: string, system: CodeSystem | undefined): CodeSet {
  const known = listedSet(
    system?.concepts.map(({ code, display }) => coding(url, code, display)) ?? [],
    system?.ignoresCase,
  );
  const unknown = system ? system.gap : `The code system ${url} is not loaded.`;
  return unknown === undefined ? known : union([known, testedSet(url, grammars.get(url) ?? (() => ({ unknown })))]);
}

function filtered(filter: Filter, url: string, system: CodeSystem | undefined): CodeSet {
  const passes = system && conceptTest(filter, system);
  const passesCode = codeTest(filter);
  const unknown = `The filter "${filter.property} ${filter.op} ${filter.value}" needs a terminology server for ${url}.`;
  return testedSet(url, (code) => {
    const concept = system?.concept(code);
    if (!concept || !passes) return passesCode?.(code) ?? { unknown };
    const answer = passes(concept);
    // Where concepts are missing, so may be the links between those that are there. Only a link that is there is sure.
    const isSure = answer !== (filter.op === 'is-not-a');
    return isSure || passesCode || !system?.gap ? answer : { unknown: system.gap };
  });
}

function coding(system: string, code: string, display: string | undefined): Coding {
  return display === undefined ? { system, code } : { system, code, display };
}
