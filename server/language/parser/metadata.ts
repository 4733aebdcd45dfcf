import { coreTypes } from '../../model/core-types.js';
import type { Span } from '../../model/issue.js';
import { exactNumber, objectsOf, textOf, type JsonObject, type JsonValue } from '../../model/json.js';
import { didYouMean } from '../../model/suggestion.js';
import type { Type } from '../../model/type.js';
import type { MapReader, Spanned } from './map-reader.js';

/** Nearly all maps set only these, which spares them the loading of R5's types. */
const plainTexts = new Set(['url', 'name', 'title', 'status', 'description', 'version', 'id', 'publisher']);

/** What the map's own text declares. */
const declared = new Set(['structure', 'import', 'const', 'group', 'resourceType']);

const deepestPath = 32;

/** Sets an element of the map's metadata from a `/// path = value` line. No value opens a complex element. */
export function setMetadata(reader: MapReader, metadata: JsonObject, path: Spanned, value: Spanned | undefined): void {
  if (plainTexts.has(path.value)) {
    if (value?.value) metadata[path.value] = value.value;
    return;
  }
  const names = path.value.split('.');
  if (names.length > deepestPath) throw reader.error(`Expected a path of at most ${deepestPath} names.`, path);
  const slots = findSlots(reader, metadata, names, path, value);
  const last = slots?.pop();
  if (!slots || !last) return;
  if (last.type.primitive && !value?.value) return;
  if (!last.type.primitive && value) {
    return reader.warn(`${path.value} is a ${last.type.path}, so this line is ignored. Set its elements.`, path);
  }
  const json = value ? toJson(reader, value, last.type) : {};
  put(
    slots.reduce((owner, slot) => objectsOf(owner[slot.name]).at(-1) ?? put(owner, slot, {}), metadata),
    last,
    json,
  );
}

interface Slot {
  readonly name: string;
  readonly type: Type;
  readonly repeats: boolean;
}

function findSlots(
  reader: MapReader,
  metadata: JsonObject,
  names: string[],
  path: Span,
  value?: Spanned,
): Slot[] | undefined {
  const core = coreTypes('5.0');
  const slots: Slot[] = [];
  let type = core.get('StructureMap');
  let owner: JsonObject | undefined = metadata;
  for (const name of names) {
    const top = slots.length === 0;
    const setsType = name === 'resourceType' && type.kind === 'resource' && core.find(value?.value ?? '');
    const slot = setsType ? { name, type: core.get('code'), repeats: false } : findSlot(type, name);
    if (!slot || (top && declared.has(name))) {
      const known = type.elements.map((element) => element.name).filter((one) => !top || !declared.has(one));
      reader.warn(`"${name}" is no metadata of ${type.path}, so this line is ignored.${didYouMean(name, known)}`, path);
      return undefined;
    }
    slots.push(slot);
    owner = objectsOf(owner?.[name]).at(-1);
    type = core.find(textOf(owner?.resourceType) ?? '') ?? slot.type;
  }
  return slots;
}

/** As in JSON, `_title` holds the id and extensions of `title`. */
function findSlot(owner: Type, name: string): Slot | undefined {
  const plain = name.replace(/^_/, '');
  const element = owner.element(plain);
  const member = element && !element.choice ? element.members[0] : owner.choice(plain);
  if (!member || (plain !== name && !member.type.primitive)) return undefined;
  return {
    name,
    type: plain === name ? member.type : coreTypes('5.0').get('Element'),
    repeats: member.element.repeats,
  };
}

function put<T extends JsonValue>(owner: JsonObject, { name, repeats }: Slot, value: T): T {
  const items = owner[name];
  if (Array.isArray(items)) items.push(value);
  else owner[name] = repeats ? [value] : value;
  return value;
}

function toJson(reader: MapReader, text: Spanned, { primitive }: Type): JsonValue {
  if (primitive === 'boolean') {
    if (text.value !== 'true' && text.value !== 'false') throw reader.error('Expected true or false.', text);
    return text.value === 'true';
  }
  if (primitive !== 'integer' && primitive !== 'decimal') return text.value;
  if (!/^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/.test(text.value)) throw reader.error('Expected a number.', text);
  return exactNumber(text.value);
}
