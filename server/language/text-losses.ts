import { isJsonObject, type JsonValue } from '../model/json.js';
import { recoverMap } from './parse-map.js';
import { printMap } from './print-map.js';
import type { StructureMap } from './structure-map.js';
import { mapToResource } from './to-resource.js';

/** What the printer leaves out on purpose: a server or a generator makes these again. */
const regenerated = /^StructureMap\.(?:text|meta)$|^StructureMap\.meta\.(?:versionId|lastUpdated)$/;

/** The paths of the elements of a map that its FML text does not give back, such as the extensions of a rule. */
export function lostInText(map: StructureMap): string[] {
  const reread = recoverMap(printMap(map)).parsed.map;
  return missingPaths(mapToResource(map, '5.0'), mapToResource(reread, '5.0'), 'StructureMap');
}

function missingPaths(whole: JsonValue | undefined, kept: JsonValue | undefined, path: string): string[] {
  if (kept === undefined) return regenerated.test(path) ? [] : [path];
  if (Array.isArray(whole) && Array.isArray(kept)) {
    return whole.flatMap((item, index) => missingPaths(item, kept[index], `${path}[${index}]`));
  }
  if (!isJsonObject(whole) || !isJsonObject(kept)) return [];
  return Object.keys(whole).flatMap((key) => missingPaths(whole[key], kept[key], `${path}.${key}`));
}
