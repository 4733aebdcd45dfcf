import { failure } from '../model/issue.js';
import { isResource, objectsOf, type JsonObject, type Resource } from '../model/json.js';
import { locator } from '../model/location.js';
import { withLayout, type Layout } from './places.js';
import { layOutMap } from './print-map.js';
import { choiceSuffix, extensionUrls, takeExtensions } from './resource/extensions.js';
import { Fields } from './resource/fields.js';
import { readRule } from './resource/read-rule.js';
import { restoreSetAside } from './resource/set-aside.js';
import {
  inputModes,
  structureModes,
  type Constant,
  type Group,
  type Input,
  type ParsedMap,
  type Structure,
  type StructureMap,
} from './structure-map.js';

/** Reads a StructureMap of any release or ballot. Its FHIRPath is not parsed here: a broken rule may never run. */
export function mapFromResource(resource: Resource, file?: string): ParsedMap {
  if (resource.resourceType !== 'StructureMap') {
    throw failure('unreadable', `Expected a StructureMap, but ${file ?? 'this'} is a ${resource.resourceType}.`);
  }
  const map = readMap(new Fields(restoreSetAside(resource), 'StructureMap'));
  let layout: Layout | undefined;
  return withLayout(map, () => {
    if (layout) return layout;
    const { text, places } = layOutMap(map);
    return (layout = { text, places, locate: locator(text, file && `${file} (as FML)`) });
  });
}

function readMap(fields: Fields): StructureMap {
  fields.take('resourceType');
  const heldConstants = takeExtensions(fields.json, extensionUrls.constant).map((extension, index) => {
    const name = takeExtensions(extension, 'name')[0]?.valueId;
    const value = takeExtensions(extension, 'value')[0]?.valueString;
    return new Fields({ ...extension, url: undefined, name, value }, `${fields.path}.const[${index}]`);
  });
  return {
    url: fields.text('url') ?? '',
    name: fields.text('name') ?? '',
    version: fields.text('version'),
    contained: fields.children('contained').map(readContained),
    structures: fields.children('structure').map(readStructure),
    imports: fields.texts('import').map((url) => ({ url })),
    constants: [...fields.children('const'), ...heldConstants].map(readConstant),
    groups: fields.children('group').map(readGroup),
    metadata: metadataAsR5(fields.rest()),
  };
}

function readContained(fields: Fields): Resource {
  if (!isResource(fields.json)) throw fields.error('resourceType', 'is required.');
  return fields.json;
}

function metadataAsR5(metadata: JsonObject): JsonObject {
  const [algorithm] = takeExtensions(metadata, extensionUrls.versionAlgorithm);
  const suffix = choiceSuffix(algorithm, 'value');
  if (algorithm && suffix) metadata[`versionAlgorithm${suffix}`] = algorithm[`value${suffix}`];
  const [label] = takeExtensions(metadata, extensionUrls.copyrightLabel);
  if (label) metadata.copyrightLabel = label.valueString;
  if (metadata.requirements !== undefined && metadata.purpose === undefined) {
    metadata.purpose = metadata.requirements;
    delete metadata.requirements;
  }
  if (metadata.useContext) metadata.useContext = objectsOf(metadata.useContext).map(asUsageContext);
  metadata.status ??= 'draft';
  return metadata;
}

/** The 1.6 ballot has a bare CodeableConcept, and does not say what kind of context it is. */
function asUsageContext(context: JsonObject): JsonObject {
  if (context.coding === undefined && context.text === undefined) return context;
  const code = { system: 'http://terminology.hl7.org/CodeSystem/data-absent-reason', code: 'unknown' };
  return { code, valueCodeableConcept: context };
}

function readStructure(fields: Fields): Structure {
  return {
    url: fields.required('url'),
    alias: fields.text('alias'),
    mode: fields.checkCode('mode', fields.required('mode'), structureModes),
    documentation: fields.text('documentation'),
    extra: fields.extra(),
  };
}

function readConstant(fields: Fields): Constant {
  return { name: fields.required('name'), value: fields.required('value'), extra: fields.extra() };
}

function readGroup(fields: Fields): Group {
  const typeMode = fields.code('typeMode', ['none', 'types', 'type-and-types']);
  return {
    name: fields.required('name'),
    extends: fields.text('extends'),
    typeMode: typeMode === 'none' ? undefined : typeMode,
    inputs: fields.children('input').map(readInput),
    rules: fields.children('rule').map(readRule),
    documentation: fields.text('documentation'),
    extra: fields.extra(),
  };
}

function readInput(fields: Fields): Input {
  return {
    name: fields.required('name'),
    mode: fields.checkCode('mode', fields.required('mode'), inputModes),
    type: fields.text('type'),
    documentation: fields.text('documentation'),
    extra: fields.extra(),
  };
}
