import type { Base } from '../work.js';
import type { Client } from './client.js';

/** The base of the server's `--fhir-version`, which holds what it was started with. */
export async function defaultBase(client: Client): Promise<Base> {
  const { servers } = await client.json<{ servers: { url: string }[] }>({ path: 'openapi.json' });
  const urls = servers.map(({ url }) => url);
  const serverUrl = urls.find((url) => url.endsWith('/r4b'))?.slice(0, -'/r4b'.length) ?? '';
  const path = `.${urls[0]?.slice(serverUrl.length)}/metadata?_elements=fhirVersion`;
  const { fhirVersion } = await client.json<{ fhirVersion: string }>({ path });
  if (fhirVersion.startsWith('5.')) return 'r5';
  return fhirVersion.startsWith('4.3') ? 'r4b' : 'r4';
}
