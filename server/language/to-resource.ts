import { coreTypes } from '../model/core-types.js';
import type { JsonObject, Resource } from '../model/json.js';
import type { Release } from '../model/release.js';
import { conceptMapAsR4, conceptMapAsR5 } from './resource/concept-map-shape.js';
import { addExtension, choiceSuffix, extensionUrls } from './resource/extensions.js';
import { fitToType } from './resource/set-aside.js';
import { standardExpression, writeRule } from './resource/write-rule.js';
import type { Group, StructureMap } from './structure-map.js';

/** The map as a StructureMap of a release. What that release cannot hold goes into extensions. */
export function mapToResource(map: StructureMap, release: Release): Resource {
  const r5 = release === '5.0';
  const reshape = r5 ? conceptMapAsR5 : conceptMapAsR4;
  const constants = map.constants.map(({ extra, name, value }) => ({
    ...extra,
    name,
    value: standardExpression(value),
  }));
  const json: JsonObject = {
    ...map.metadata,
    resourceType: 'StructureMap',
    contained: map.contained.map((resource) => (resource.resourceType === 'ConceptMap' ? reshape(resource) : resource)),
    url: map.url || undefined,
    version: map.version,
    name: map.name || undefined,
    structure: map.structures.map(({ extra, ...structure }) => ({ ...extra, ...structure })),
    import: map.imports.map(({ url }) => url),
    group: map.groups.map((group) => writeGroup(group, r5)),
  };
  if (r5) json.const = constants;
  else addR5Elements(json, constants);
  return fitToType(json, coreTypes(release).get('StructureMap')) as Resource;
}

function writeGroup({ extra, inputs, rules, typeMode, ...group }: Group, r5: boolean): JsonObject {
  return {
    ...extra,
    ...group,
    typeMode: typeMode ?? (r5 ? undefined : 'none'),
    input: inputs.map(({ extra: inputExtra, ...input }) => ({ ...inputExtra, ...input })),
    rule: rules.map((rule) => writeRule(rule, r5)),
  };
}

function addR5Elements(json: JsonObject, constants: readonly JsonObject[]): void {
  const algorithm = choiceSuffix(json, 'versionAlgorithm');
  if (algorithm) {
    addExtension(json, extensionUrls.versionAlgorithm, { [`value${algorithm}`]: json[`versionAlgorithm${algorithm}`] });
    json[`versionAlgorithm${algorithm}`] = undefined;
  }
  if (json.copyrightLabel) addExtension(json, extensionUrls.copyrightLabel, { valueString: json.copyrightLabel });
  json.copyrightLabel = undefined;
  for (const { name, value, ...constant } of constants) {
    addExtension(constant, 'name', { valueId: name });
    addExtension(constant, 'value', { valueString: value });
    addExtension(json, extensionUrls.constant, constant);
  }
}
