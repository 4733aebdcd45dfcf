import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { createServer } from '../../server/index.js';
import { conformanceCache } from '../public-packages.js';
import type { Case } from './cases.js';
import type { Answer } from './judge.js';

const mediaTypeOf = (file: string): string =>
  ({ '.json': 'application/fhir+json', '.xml': 'application/fhir+xml' })[extname(file)] ?? 'text/fhir-mapping';

class Refusal extends Error {}

async function post(
  url: string,
  mediaType: string,
  body: Buffer | string,
  accept = 'application/fhir+json',
): Promise<string> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': mediaType, accept },
    body: new Uint8Array(Buffer.from(body)),
  });
  const text = await response.text();
  if (response.ok) return text;
  const message = `${response.status} ${/diagnostics(?:":\s*| value=)("(?:[^"\\]|\\.)*")/.exec(text)?.[1] ?? text}`;
  // Only these two say that the map or the data is at fault, which is what a case that must fail expects.
  throw response.status === 400 || response.status === 422 ? new Refusal(message) : new Error(message);
}

/** Gives the canonical URL of what was stored. */
async function upload(base: string, file: string): Promise<string> {
  const bytes = readFileSync(file);
  const mediaType = mediaTypeOf(file);
  const [, inJson, inXml] = /"resourceType"\s*:\s*"(\w+)"|<([A-Z]\w+)/.exec(bytes.toString()) ?? [];
  const type = mediaType === 'text/fhir-mapping' ? 'StructureMap' : (inJson ?? inXml);
  return (JSON.parse(await post(`${base}/${type}`, mediaType, bytes)) as { url: string }).url;
}

function requestBody({ sources }: Case): [mediaType: string, body: Buffer | string] {
  const [only] = sources;
  if (only && sources.length === 1) return [mediaTypeOf(only), readFileSync(only)];
  const parameter = sources.map((file) => ({
    name: 'content',
    resource: { resourceType: 'Binary', contentType: mediaTypeOf(file), data: readFileSync(file, 'base64') },
  }));
  return ['application/fhir+json', JSON.stringify({ resourceType: 'Parameters', parameter })];
}

/** Posts the case's sources to `$transform`, with these further options. */
export type Transformer = (format: 'json' | 'xml', options?: Record<string, string>) => Promise<Answer>;

async function answerOf(request: () => Promise<string>): Promise<Answer> {
  try {
    return { output: await request() };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error.message };
    throw error;
  }
}

/** Sets a case up as a client would, on a new server with an empty store. */
export async function overHttp<Result>(one: Case, use: (transform: Transformer) => Promise<Result>): Promise<Result> {
  const data = mkdtempSync(join(tmpdir(), 'smelter-conformance-'));
  const { fhirVersion, packages, group, dialect } = one;
  const server = await createServer({
    port: 0,
    data,
    fhirVersion,
    package: [...packages],
    cache: conformanceCache,
    offline: true,
    workers: 1,
    logLevel: 'silent',
  });
  try {
    const uploaded = await answerOf(async () => {
      for (const file of one.load) await upload(server.baseUrl, file);
      return upload(server.baseUrl, one.map);
    });
    return await use(async (format, options) => {
      if ('refusal' in uploaded) return uploaded;
      const query = new URLSearchParams({
        source: uploaded.output,
        ...(group && { group }),
        ...(dialect && { dialect }),
        ...options,
      });
      const url = `${server.baseUrl}/StructureMap/$transform?${query.toString()}`;
      return answerOf(() => post(url, ...requestBody(one), `application/fhir+${format}`));
    });
  } finally {
    await server.close();
    rmSync(data, { recursive: true });
  }
}
