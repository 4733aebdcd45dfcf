/** A file's text, by its byte order mark or its XML declaration, or else as UTF-8. No byte is replaced silently. */
export function decodeFile(name: string, bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`${name} cannot be read as ${encoding} text.`);
  }
}

function encodingOf(bytes: Uint8Array): string {
  const opening = String.fromCharCode(...bytes.subarray(0, 200));
  if (opening.startsWith('\xff\xfe')) return 'UTF-16LE';
  if (opening.startsWith('\xfe\xff')) return 'UTF-16BE';
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
  return /^<\?xml[^>]*encoding\s*=\s*["'](?!UTF-16)([\w-]+)/i.exec(opening)?.[1] ?? 'UTF-8';
}
