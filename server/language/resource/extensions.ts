import { objectsOf, type JsonObject } from '../../model/json.js';

const ofRelease = (release: string, path: string): string =>
  `http://hl7.org/fhir/${release}/StructureDefinition/extension-${path}`;

const own = (name: string): string => `https://npmjs.com/package/fhir-smelter/extension/${name}`;

/** What holds the parts of a map that a release has no element for. Stored maps have these URLs: never change one. */
export const extensionUrls = {
  constant: ofRelease('5.0', 'StructureMap.const'),
  copyrightLabel: ofRelease('5.0', 'StructureMap.copyrightLabel'),
  versionAlgorithm: ofRelease('5.0', 'StructureMap.versionAlgorithm'),
  defaultExpression: ofRelease('5.0', 'StructureMap.group.rule.source.defaultValue'),
  typedDefault: ofRelease('4.0', 'StructureMap.group.rule.source.defaultValue'),
  temporalParameter: ofRelease('5.0', 'StructureMap.group.rule.target.parameter.value'),
  argumentType: 'http://hl7.org/fhir/tools/StructureDefinition/original-item-type',
  equivalence: ofRelease('4.0', 'ConceptMap.group.element.target.equivalence'),
  unmatchedComment: ofRelease('4.0', 'ConceptMap.group.element.target.comment'),
  sourceExpression: own('source-expression'),
  wholeName: own('element-is-one-name'),
  transform: own('transform'),
  setAside: own('set-aside'),
} as const;

export function addExtension(owner: JsonObject, url: string, content: JsonObject): void {
  owner.extension = [...objectsOf(owner.extension), { url, ...content }];
}

/** Removes the extensions with this URL from an object, and returns them. */
export function takeExtensions(owner: JsonObject, url: string): JsonObject[] {
  if (owner.extension === undefined) return [];
  const all = objectsOf(owner.extension);
  const others = all.filter((extension) => extension.url !== url);
  if (others.length > 0) owner.extension = others;
  else delete owner.extension;
  return all.filter((extension) => extension.url === url);
}

/** The type suffix of a choice element, such as `String` for `valueString`. */
export function choiceSuffix(owner: JsonObject | undefined, name: string): string | undefined {
  const key = Object.keys(owner ?? {}).find((one) => one.startsWith(name) && /^[A-Z]/.test(one.slice(name.length)));
  return key?.slice(name.length);
}
