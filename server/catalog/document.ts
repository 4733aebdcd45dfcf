import type { Content } from '../formats/content.js';
import { decode } from '../formats/decode.js';
import { parseJson } from '../formats/json-text.js';
import { readResource } from '../formats/resource.js';
import type { Syntax } from '../formats/syntax.js';
import { isResource, objectsOf, type JsonValue, type Resource } from '../model/json.js';
import type { ServedRelease } from '../model/release.js';
import { definitionKinds, isDefinitionKind } from './catalog.js';
import { parseYaml } from './yaml.js';

/** What a file or a part of a request turned out to hold. */
export type Document =
  | { readonly form: 'fml'; readonly text: string }
  | { readonly form: 'resources'; readonly resources: readonly Resource[] }
  | { readonly form: 'other'; readonly description: string };

const definitionTag = new RegExp(`<([\\w.-]+:)?(${definitionKinds.join('|')})[\\s/>]`);

export function readDocument(content: Content, release: ServedRelease): Document {
  const { text, syntax } = decode(content);
  if (isYaml(content, text, syntax)) return fromJson(parseYaml(text, content.name).flat());
  if (syntax === 'json' || /\.json$/i.test(content.name ?? '')) return fromJson([parseJson(text, content.name)].flat());
  if (syntax !== 'xml') return { form: 'fml', text };
  // XML that is data, such as a CDA document, need not be a resource at all.
  return definitionTag.test(text)
    ? fromJson([readResource(content, release)])
    : { form: 'other', description: 'XML data' };
}

function isYaml({ name = '', mediaType = '' }: Content, text: string, syntax: Syntax | undefined): boolean {
  if (/\.ya?ml$/i.test(name) || /\byaml\b/.test(mediaType)) return true;
  return syntax !== 'xml' && /^resourceType: /m.test(text) && !/^\s*group\s+\w+\s*\(/m.test(text);
}

function fromJson(values: readonly JsonValue[]): Document {
  const resources = values.flatMap(definitionsIn);
  if (resources.length) return { form: 'resources', resources };
  const [first] = values;
  return { form: 'other', description: isResource(first) ? `a ${first.resourceType} resource` : 'not a FHIR resource' };
}

function definitionsIn(json: JsonValue | undefined): Resource[] {
  if (!isResource(json)) return [];
  if (json.resourceType === 'Bundle') return objectsOf(json.entry).flatMap(({ resource }) => definitionsIn(resource));
  return isDefinitionKind(json.resourceType) ? [json] : [];
}
