import { failure } from '../model/issue.js';
import { showSize } from '../settings/setting.js';

/** PostgreSQL returns bytes as hexadecimal text, which must fit into one JavaScript string. */
export const largestBody = 250 * 2 ** 20;

export function tooLargeForJob(): Error {
  return failure('limit', `The data of a job is limited to ${showSize(largestBody)}. Split it, or call synchronously.`);
}

/** The stored form of a request or a result: a line of JSON, and then the bytes as they are. */
export function seal(head: object, body: Uint8Array | string = ''): Buffer {
  if (Buffer.byteLength(body) > largestBody) throw tooLargeForJob();
  return Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), typeof body === 'string' ? Buffer.from(body) : body]);
}

export function unseal<Head>(sealed: Uint8Array): { head: Head; body: Buffer } {
  const bytes = Buffer.from(sealed.buffer, sealed.byteOffset, sealed.length);
  const end = bytes.indexOf(0x0a);
  return { head: JSON.parse(bytes.toString('utf8', 0, end)) as Head, body: bytes.subarray(end + 1) };
}
