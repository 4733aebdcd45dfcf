import type { ApiRequest } from './client.js';

function quoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A POST with a JSON body, for a POSIX shell. Commands get pasted into tickets, so the credential is left to a variable. */
export function curlCommand({ path, headers, body }: ApiRequest, pageUrl: string, needsCredential: boolean): string {
  const lines = [
    `curl ${quoted(new URL(path, pageUrl).href)}`,
    ...Object.entries(headers ?? {}).map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`),
    ...(needsCredential ? ['-H "Authorization: Bearer $TOKEN"'] : []),
    "--data-binary @- <<'JSON'",
  ];
  return `${lines.join(' \\\n  ')}\n${body}\nJSON\n`;
}
