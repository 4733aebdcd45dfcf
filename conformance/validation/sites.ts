import type { Catalog, Entry } from '../../server/catalog/catalog.js';
import {
  isJsonObject,
  objectOf,
  objectsOf,
  textOf,
  textsOf,
  type JsonObject,
  type JsonValue,
} from '../../server/model/json.js';
import type { Element, Type } from '../../server/model/type.js';

// Where faults can go is worked out from the raw snapshots, so that a gap in the validator's plans cannot hide itself.

/** One ElementDefinition, with those directly below it. */
export interface Place {
  readonly definition: JsonObject;
  readonly children: Place[];
  readonly slices: Place[];
}

/** One item of one element in an example. */
export interface Site {
  readonly owner: JsonObject;
  readonly ownerPath: string;
  readonly ownerType: Type;
  readonly key: string;
  readonly items: readonly JsonValue[];
  readonly item: JsonValue;
  readonly element: Element;
  readonly type: Type;
  /** The definitions of the element, of the item's slice, and of its type and profiles. */
  readonly places: readonly Place[];
  readonly slice: Place | undefined;
  /** Whether the item is, or is directly in, a slice that may be absent, so that a change may just take it out of that. */
  readonly mayLeaveSlice: boolean;
}

const roots = new WeakMap<Entry, Place[]>();

function rootOf(url: string, catalog: Catalog): Place[] {
  const entry = catalog.find('StructureDefinition', url);
  if (!entry) return [];
  const root = roots.get(entry) ?? placesOf(entry.resource()).slice(0, 1);
  roots.set(entry, root);
  return root;
}

function placesOf({ snapshot }: JsonObject): Place[] {
  const byId = new Map<string | undefined, Place>();
  for (const definition of objectsOf(objectOf(snapshot)?.element)) {
    const place: Place = { definition, children: [], slices: [] };
    const id = textOf(definition.id) ?? '';
    const [, parent, separator] = /^(.*)([.:])[^.:]*$/.exec(id) ?? [];
    byId.get(parent)?.[separator === '.' ? 'children' : 'slices'].push(place);
    byId.set(id, place);
  }
  return [...byId.values()];
}

function nameOf({ definition }: Place): string {
  return (textOf(definition.path) ?? '').replace(/.*\./, '').replace('[x]', '');
}

export function statedValue({ definition }: Place): JsonValue | undefined {
  return Object.entries(definition).find(([key]) => /^(fixed|pattern)/.test(key))?.[1];
}

function holds(value: JsonValue | undefined, stated: JsonValue | undefined): boolean {
  if (Array.isArray(stated)) return stated.every((one) => holds(value, one));
  if (Array.isArray(value)) return value.some((one) => holds(one, stated));
  if (!isJsonObject(stated)) return value === stated;
  return isJsonObject(value) && Object.entries(stated).every(([key, one]) => holds(value[key], one));
}

/** The values that a definition and those below it require, as one pattern. */
function patternOf(place: Place): JsonValue | undefined {
  const [type] = objectsOf(place.definition.type);
  const [profile] = textsOf(type?.profile);
  if (type?.code === 'Extension' && profile) return { url: profile.split('|')[0] };
  const parts = place.children.flatMap((child) => {
    const required = [child, ...child.slices].filter(({ definition }) => Number(definition.min) > 0);
    const patterns = required.flatMap((one) => patternOf(one) ?? []);
    return patterns.length > 0 ? [[nameOf(child), patterns]] : [];
  });
  if (nameOf(place) === 'resource') return { resourceType: type?.code };
  return statedValue(place) ?? (parts.length > 0 ? (Object.fromEntries(parts) as JsonObject) : undefined);
}

/** Whether an item plainly is of a slice. Slices that only a profile or a value set tells apart are not recognised. */
export function isOfSlice(item: JsonValue, slice: Place): boolean {
  const pattern = patternOf(slice);
  return pattern !== undefined && holds(item, pattern);
}

function ownPlaces(item: JsonValue, type: Type, catalog: Catalog): Place[] {
  if (!isJsonObject(item)) return [];
  const named = type.name === 'Extension' ? textsOf(item.url) : textsOf(objectOf(item.meta)?.profile);
  return [type.url, ...named].flatMap((url) => rootOf(url, catalog));
}

export function sitesOf(resource: JsonObject, catalog: Catalog): Site[] {
  const sites: Site[] = [];
  const typeOf = (item: JsonValue): Type => catalog.types.core.get(String(objectOf(item)?.resourceType));
  const visit = (
    owner: JsonObject,
    ownerPath: string,
    ownerType: Type,
    above: readonly Place[],
    inOptional: boolean,
  ): void => {
    const children = above.flatMap((place) => place.children);
    for (const { element, type: declared, name: key } of ownerType.elements.flatMap(({ members }) => members)) {
      const items = [owner[key] ?? []].flat();
      const own = items.length > 0 ? children.filter((place) => nameOf(place) === element.name) : [];
      const slices = own.flatMap((place) => place.slices);
      items.forEach((item, index) => {
        if (item === null) return;
        const type = declared.kind === 'resource' ? typeOf(item) : declared;
        const [first, second] = slices.filter((one) =>
          element.choice ? one.definition.sliceName === key : isOfSlice(item, one),
        );
        const slice = second ? undefined : first;
        const isOptional = slice?.definition.min === 0 && !element.choice;
        const places = [...own, ...(slice ? [slice] : []), ...ownPlaces(item, type, catalog)];
        const mayLeaveSlice = isOptional || inOptional;
        sites.push({ owner, ownerPath, ownerType, key, items, item, element, type, places, slice, mayLeaveSlice });
        const path = `${ownerPath}.${key}${element.repeats ? `[${index}]` : ''}`;
        if (isJsonObject(item)) visit(item, path, type, places, isOptional);
      });
    }
  };
  const type = typeOf(resource);
  visit(resource, type.name, type, ownPlaces(resource, type, catalog), false);
  return sites;
}
