import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import type { Content } from '../formats/content.js';
import { decode } from '../formats/decode.js';
import { parseJson } from '../formats/json-text.js';
import { readResource } from '../formats/resource.js';
import { installedPath } from '../model/installation.js';
import { failure } from '../model/issue.js';
import { isResource, objectsOf, type JsonValue, type Resource } from '../model/json.js';
import { locator } from '../model/location.js';
import type { ServedRelease } from '../model/release.js';
import { isDefinitionKind } from './catalog.js';

/** What a file or a part of a request turned out to hold. */
export type Document =
  | { readonly form: 'fml'; readonly text: string }
  | { readonly form: 'resources'; readonly resources: readonly Resource[] }
  | { readonly form: 'other'; readonly description: string };

export function readDocument(content: Content, release: ServedRelease): Document {
  const { text, syntax } = decode(content);
  if (syntax === 'xml') return fromJson(readResource(content, release));
  if (syntax === 'json') return fromJson(parseJson(text, content.name));
  if (/\.ya?ml$/i.test(content.name ?? '') || /^resourceType:/m.test(text))
    return fromJson(parseYaml(text, content.name));
  return { form: 'fml', text };
}

function fromJson(json: JsonValue): Document {
  const resources = definitionsIn(json);
  if (resources.length) return { form: 'resources', resources };
  return { form: 'other', description: isResource(json) ? `a ${json.resourceType}` : 'not a FHIR resource' };
}

function definitionsIn(json: JsonValue | undefined): Resource[] {
  if (!isResource(json)) return [];
  if (json.resourceType === 'Bundle') return objectsOf(json.entry).flatMap(({ resource }) => definitionsIn(resource));
  return isDefinitionKind(json.resourceType) ? [json] : [];
}

function parseYaml(text: string, file?: string): JsonValue {
  const yaml = createRequire(installedPath('package.json'))('yaml') as typeof Yaml;
  const document = yaml.parseDocument(text, { prettyErrors: false });
  const [error] = document.errors;
  if (!error) return document.toJS() as JsonValue;
  const [start, end] = error.pos;
  throw failure('unreadable', `This is not valid YAML: ${error.message}.`, {
    location: locator(text, file)({ start, end }),
  });
}
