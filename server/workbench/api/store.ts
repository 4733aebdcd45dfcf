import { definitionTypeOf, syntaxOf } from '../text/recognise.js';
import type { Base, NamedText } from '../work.js';
import { Refusal, type ApiRequest, type Client } from './client.js';
import type { Outcome } from './resources.js';

export interface Listed {
  readonly id: string;
  readonly url: string;
  readonly version?: string;
  readonly name?: string;
  readonly title?: string;
}

/** Which version of which stored resource a text was read from or saved as. */
export interface Stored {
  readonly base: Base;
  readonly id: string;
  readonly canonical: string;
  readonly etag: string;
}

/** `changed`: since it was read. `taken`: its URL and version belong to a resource that was not read here. */
export type Conflict = 'changed' | 'taken';

const mediaTypes = { fml: 'text/fhir-mapping', json: 'application/fhir+json', xml: 'application/fhir+xml' };

export function canonicalOf({ url, version }: Listed): string {
  return version ? `${url}|${version}` : url;
}

function posting(path: string, text: string, headers: ApiRequest['headers'] = {}): ApiRequest {
  return { path, method: 'POST', headers: { 'Content-Type': mediaTypes[syntaxOf(text)], ...headers }, body: text };
}

export async function listMaps(client: Client, base: Base): Promise<Listed[]> {
  const bundle = await client.json<{ entry?: { resource: Listed }[] }>({ path: `${base}/StructureMap/$list` });
  return bundle.entry?.map(({ resource }) => resource) ?? [];
}

export async function readMap(client: Client, base: Base, map: Listed): Promise<{ text: string; stored?: Stored }> {
  const path = `${base}/StructureMap/${encodeURIComponent(map.id)}`;
  const response = await client.send({ path, headers: { Accept: mediaTypes.fml } });
  // A loaded or package map has no versions.
  const etag = response.headers.get('ETag');
  return {
    text: await response.text(),
    stored: etag ? { base, id: map.id, canonical: canonicalOf(map), etag } : undefined,
  };
}

/** A map as FML, whether it is that already or a StructureMap in JSON or XML. */
export async function asFml(client: Client, base: Base, text: string): Promise<string> {
  if (syntaxOf(text) === 'fml') return text;
  return (await client.send(posting(`${base}/StructureMap/$convert`, text, { Accept: mediaTypes.fml }))).text();
}

/**
 * Stores a map or a definition, and replaces only the version that it was read from, unless `mayReplace` agrees.
 * With another URL or version it is a new resource, and the one that it was read from stays.
 */
export async function store(
  client: Client,
  base: Base,
  { name, text, stored }: NamedText & { readonly stored?: Stored },
  mayReplace: (conflict: Conflict, canonical: string) => Promise<boolean>,
): Promise<{ stored: Stored; warnings: string[] } | undefined> {
  const type = definitionTypeOf(text);
  if (!type) throw new Error(`The tab "${name}" holds neither a map nor a definition.`);
  const resource = await client.json<Listed>(posting(`${base}/$convert`, text));
  if (!resource.url) throw new Error('It needs a URL, by which it can be found again.');
  const canonical = canonicalOf(resource);
  const known = stored?.base === base && stored.canonical === canonical ? stored : undefined;
  // A POST becomes the next version of the resource with its URL and version, whatever the id of that is.
  const post = (condition?: ApiRequest['headers']): Promise<Response> =>
    client.send(posting(`${base}/${type}`, text, { Prefer: 'return=OperationOutcome', ...condition }));
  const response = await post(known ? { 'If-Match': known.etag } : { 'If-None-Match': '*' }).catch(async (error) => {
    if (!(error instanceof Refusal && error.status === 412)) throw error;
    return (await mayReplace(known ? 'changed' : 'taken', canonical)) ? post() : undefined;
  });
  if (!response) return undefined;
  const { headers } = response;
  const id = /([^/]+)\/_history\//.exec(headers.get('Location') ?? '')?.[1] ?? '';
  const { issue } = (await response.json()) as Outcome;
  // The checker's findings are on the page already. These tell what the upload hides, or what hides it.
  const warnings = issue
    .filter(({ code, extension }) => code === 'business-rule' && !extension)
    .map(({ details }) => details.text);
  if (issue.some(({ severity }) => severity === 'error')) warnings.push('It has errors, so its runs may fail.');
  return { stored: { base, id, canonical, etag: headers.get('ETag') ?? '' }, warnings };
}
