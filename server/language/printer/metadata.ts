import { isJsonObject, objectOf, type JsonObject, type JsonValue, type Resource } from '../../model/json.js';
import { conceptMapAsR5 } from '../resource/concept-map-shape.js';
import type { StructureMap } from '../structure-map.js';
import { isName, quote } from '../tokens.js';

/** The `///` lines of a map, and of the contained resources that no `conceptmap` block can hold. */
export function metadataLines({ url, name, version, metadata }: StructureMap, contained: readonly Resource[]): string {
  const { title, status, description, meta, ...others } = metadata;
  return linesOf('', {
    ...{ url, name, version, title, status, description, ...others },
    // A server sets these two, and the narrative is made from the map: none of them is the author's text.
    meta: { ...objectOf(meta), versionId: undefined, lastUpdated: undefined },
    text: objectOf(others.text)?.status === 'generated' ? undefined : others.text,
    contained: contained.map((resource) =>
      resource.resourceType === 'ConceptMap' ? conceptMapAsR5(resource) : resource,
    ),
  });
}

function linesOf(prefix: string, { resourceType, ...elements }: JsonObject): string {
  return Object.entries({ resourceType, ...elements })
    .filter(([key]) => isName(key))
    .flatMap(([key, value]) => [value ?? []].flat().map((item, index) => itemLines(prefix + key, item, index > 0)))
    .join('');
}

function itemLines(path: string, item: JsonValue, isFurther: boolean): string {
  // The HL7 engine fails on a line with no value, so only a further item gets one.
  if (isJsonObject(item)) return (isFurther ? `/// ${path} =\n` : '') + linesOf(`${path}.`, item);
  if (item === '' || item === null || Array.isArray(item)) return '';
  if (typeof item !== 'string') return `/// ${path} = ${String(item)}\n`;
  const asMarkdown = item.includes('\n') && !/"""|"$|\r/.test(item);
  return `/// ${path} = ${asMarkdown ? `"""${item}"""` : quote(item, "'")}\n`;
}
