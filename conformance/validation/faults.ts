import type { Catalog } from '../../server/catalog/catalog.js';
import { terminologyOf } from '../../server/catalog/terminology.js';
import {
  isJsonObject,
  objectOf,
  objectsOf,
  textOf,
  textsOf,
  type JsonObject,
  type JsonValue,
} from '../../server/model/json.js';
import { coreUrl } from '../../server/model/type-outline.js';
import { isOfSlice, statedValue, type Site } from './sites.js';

/** The ways to spoil a site, each as the keys to set in the site's owner. */
type Seeder = (site: Site, catalog: Catalog) => JsonObject[];

function replaced({ key, items, item, element }: Site, value: JsonValue): JsonObject {
  return { [key]: element.repeats ? items.with(items.indexOf(item), value) : value };
}

function changed(site: Site, keys: JsonObject): JsonObject {
  return replaced(site, { ...objectOf(site.item), ...keys });
}

function without({ key }: Site): JsonObject {
  return { [key]: undefined, [`_${key}`]: undefined };
}

/** The definitions of the element itself, and not of a slice or a type. */
function elementDefinitions({ places, slice }: Site): JsonObject[] {
  return places
    .filter((place) => place !== slice && String(place.definition.id).includes('.'))
    .map(({ definition }) => definition);
}

const badValues: Readonly<Record<string, readonly JsonValue[]>> = {
  boolean: ['true', 1],
  integer: [1.5, 2 ** 31, '7'],
  unsignedInt: [-1],
  positiveInt: [0],
  integer64: ['9223372036854775808'],
  decimal: ['1.5', true],
  date: ['2023-02-29', '15/03/2020', '2020-03-15T10:00:00Z'],
  dateTime: ['2021-04-31T10:00:00Z', '2020-03-15T10:00:00', '2020-13'],
  instant: ['2020-03-15', '2020-03-15T24:00:00Z'],
  time: ['25:00:00', '10:00'],
  code: [' padded', 'two  spaces'],
  id: ['not_an_id'],
  oid: ['1.2.3'],
  uuid: ['urn:uuid:123'],
  uri: ['has a space'],
  url: ['has a space'],
  canonical: ['has a space'],
  base64Binary: ['not base64!'],
  string: ['', 5],
  markdown: [''],
};

const otherChoices: JsonObject = { Boolean: true, Time: '10:00:00', Money: { value: 1 }, Meta: { versionId: '1' } };
const otherTargets = ['Patient', 'Organization', 'Device', 'Slot'];

/** By invariant: what to set in an item to break it. */
const breaches: Readonly<Record<string, JsonObject>> = {
  'per-1': { start: '2021-05-02', end: '2020-01-01' },
  'qty-3': { code: 'mg', system: undefined },
  'rng-2': { low: { value: 9 }, high: { value: 2 } },
  'cpt-2': { value: '555', system: undefined },
  'att-1': { data: 'AAAA', contentType: undefined },
  'tim-1': { duration: 2, durationUnit: undefined },
  'ref-1': { reference: '#nowhere' },
  'obs-3': { low: undefined, high: undefined, text: undefined, age: { low: { value: 1 } } },
  'pat-1': { name: undefined, telecom: undefined, address: undefined, organization: undefined, gender: 'other' },
  'bdl-8': { fullUrl: 'http://example.org/Patient/1/_history/2' },
  'cmp-1': { text: undefined, entry: undefined, section: undefined, title: 'Empty' },
  'dom-3': { contained: [{ resourceType: 'Patient', id: 'stray' }] },
  'vs-3': { valueQuantity: undefined, dataAbsentReason: undefined },
  'ips-pat-1': { family: undefined, given: undefined, text: undefined, use: 'official' },
};

const unknownElement: Seeder = (site) => [{ ...without(site), [`${site.key}x`]: site.owner[site.key] }];

const cardinality: Seeder = (site) => {
  const { key, items, item, element } = site;
  const definitions = elementDefinitions(site);
  const max = Math.min(element.facts.max, ...definitions.map(({ max }) => (max === '*' ? Infinity : Number(max))));
  return [
    ...(element.facts.min > 0 || definitions.some(({ min }) => Number(min) > 0) ? [without(site)] : []),
    ...(items.length === max ? [{ [key]: [...items, item] }] : []),
  ];
};

const primitiveFormat: Seeder = (site) => {
  // A resource's id is an id and an element's is a string, whatever a release's snapshots say.
  const type = site.key !== 'id' ? site.type.name : site.ownerType.kind === 'resource' ? 'id' : 'string';
  return (badValues[type] ?? []).map((value) => replaced(site, value));
};

const choiceType: Seeder = (site) => {
  if (!site.element.choice) return [];
  const isAllowed = (suffix: string): boolean =>
    site.element.types.some(({ name }) => name.toLowerCase() === suffix.toLowerCase()) &&
    elementDefinitions(site).every(({ type }) =>
      objectsOf(type).some(({ code }) => textOf(code)?.toLowerCase() === suffix.toLowerCase()),
    );
  const refused = Object.entries(otherChoices).filter(([suffix]) => !isAllowed(suffix));
  return refused.map(([suffix, value]) => ({ ...without(site), [site.element.name + suffix]: value }));
};

const referenceType: Seeder = (site, { types }) => {
  if (site.type.name !== 'Reference') return [];
  const lists = elementDefinitions(site).map(({ type }) =>
    textsOf(objectsOf(type).find(({ code }) => code === 'Reference')?.targetProfile),
  );
  const mayBe = (name: string, url: string): boolean => types.core.get(name).isA(types.find(url)?.name ?? name);
  const refused = otherTargets.filter((name) =>
    lists.some((urls) => urls.length > 0 && !urls.some((url) => mayBe(name, url))),
  );
  return refused.map((name) => replaced(site, { reference: `${name}/seeded` }));
};

const invariant: Seeder = (site) => {
  const keys = new Set(
    site.places.flatMap(({ definition }) => objectsOf(definition.constraint).map(({ key }) => String(key))),
  );
  if (keys.has('txt-1')) return [replaced(site, String(site.item).replace('>', '><script>alert(1)</script>'))];
  if (!isJsonObject(site.item)) return [];
  return [...keys].flatMap((key) => (breaches[key] ? [changed(site, breaches[key])] : []));
};

function spoilt(value: JsonValue): JsonValue {
  if (Array.isArray(value)) return value.map(spoilt);
  if (typeof value === 'boolean') return !value;
  if (!isJsonObject(value)) return typeof value === 'string' ? `${value}x` : Number(value) + 1;
  const inner = Object.entries(value).filter(([key]) => ['coding', 'code', 'system'].includes(key));
  return { ...value, ...Object.fromEntries(inner.map(([key, one = null]) => [key, spoilt(one)])) };
}

// Another URL makes another extension, which is no fault.
const fixedValue: Seeder = (site) =>
  !site.mayLeaveSlice &&
  site.ownerType.name !== 'Extension' &&
  site.places.some((place) => statedValue(place) !== undefined)
    ? [replaced(site, spoilt(site.item))]
    : [];

const slicing: Seeder = ({ slice, key, items, item, element }) => {
  if (!slice || element.choice) return [];
  const others = items.filter((one) => !isOfSlice(one, slice));
  return [
    ...(Number(slice.definition.min) > 0 ? [{ [key]: others.length > 0 ? others : undefined }] : []),
    ...(slice.definition.max === '1' ? [{ [key]: [...items, item] }] : []),
  ];
};

const extension: Seeder = (site, catalog) => {
  const { item, key, type } = site;
  if (!isJsonObject(item)) return [];
  const birthTime = { url: `${coreUrl}patient-birthTime`, valueDateTime: '2020' };
  if (type.name === 'Identifier' && catalog.find('StructureDefinition', birthTime.url))
    return [changed(site, { extension: [birthTime] })];
  if (type.name !== 'Extension') return [];
  const url = textOf(item.url) ?? '';
  const faults = [changed(site, { url: undefined })];
  if (!catalog.find('StructureDefinition', url)) return faults;
  const mayModify = key === 'extension' && site.ownerType.element('modifierExtension');
  return [
    ...faults,
    replaced(site, { url, valueMoney: { value: 1 } }),
    replaced(site, { url, extension: [{ url: 'seeded', valueString: 'x' }] }),
    ...(mayModify ? [{ modifierExtension: [item] }] : []),
  ];
};

const binding: Seeder = (site, catalog) => {
  const valueSets = elementDefinitions(site).flatMap(({ binding }) =>
    objectOf(binding)?.strength === 'required' ? textsOf(objectOf(binding)?.valueSet) : [],
  );
  const [member] = valueSets.flatMap((url) => terminologyOf(catalog).codes(url)?.slice(0, 1) ?? []);
  if (!member) return [];
  const { system, code } = member;
  const codings = [
    { system, code: 'seeded' },
    { system: 'http://example.org/other', code },
  ];
  if (site.type.name === 'code') return [replaced(site, 'seeded')];
  if (site.type.name === 'Coding') return codings.map((coding) => replaced(site, coding));
  return site.type.name === 'CodeableConcept' ? codings.map((coding) => replaced(site, { coding: [coding] })) : [];
};

export const seeders: Readonly<Record<string, Seeder>> = {
  'unknown-element': unknownElement,
  cardinality,
  'primitive-format': primitiveFormat,
  'choice-type': choiceType,
  'reference-type': referenceType,
  invariant,
  'fixed-value': fixedValue,
  slicing,
  extension,
  binding,
};
