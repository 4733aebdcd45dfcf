import { checkOutputSize } from '../output-size.js';

/**
 * Results are built here and copied out, since fresh memory costs more than the copy. Writing is synchronous, so no
 * two writers ever hold it at once.
 */
let scratch = Buffer.allocUnsafeSlow(64 * 1024);
const largestScratch = 16 * 2 ** 20;
/** Beyond this length, the runtime's own escaping and encoding outrun a loop. */
const longText = 128;

/** JSON text as UTF-8, written into one growing buffer, which spares the garbage of joined strings. */
export class JsonOutput {
  private buffer = scratch;
  private length = 0;

  constructor(private readonly maxBytes: number) {}

  byte(code: number): void {
    this.reserve(1)[this.length++] = code;
  }

  bytes(bytes: Uint8Array): void {
    const count = bytes.length;
    const buffer = this.reserve(count);
    const { length } = this;
    for (let at = 0; at < count; at++) buffer[length + at] = bytes[at] as number;
    this.length = length + count;
  }

  ascii(text: string): void {
    const buffer = this.reserve(text.length);
    for (let at = 0; at < text.length; at++) buffer[this.length++] = text.charCodeAt(at);
  }

  /** Writes a JSON string. */
  string(text: string): void {
    const count = text.length;
    if (count > longText) return this.escaped(text);
    const buffer = this.reserve(count + 2);
    let end = this.length;
    buffer[end++] = 0x22;
    for (let at = 0; at < count; at++) {
      const code = text.charCodeAt(at);
      if (code < 0x20 || code > 0x7e || code === 0x22 || code === 0x5c) return this.escaped(text);
      buffer[end++] = code;
    }
    buffer[end++] = 0x22;
    this.length = end;
  }

  /** The result, alone in its ArrayBuffer, so that a worker can transfer it. */
  finish(): Buffer {
    checkOutputSize(this.length, this.maxBytes);
    const result = Buffer.allocUnsafeSlow(this.length);
    this.buffer.copy(result, 0, 0, this.length);
    return result;
  }

  private escaped(text: string): void {
    const json = JSON.stringify(text);
    this.length += this.reserve(Buffer.byteLength(json)).write(json, this.length);
  }

  private reserve(count: number): Buffer {
    if (this.length + count > this.buffer.length) this.grow(this.length + count);
    return this.buffer;
  }

  private grow(needed: number): void {
    checkOutputSize(needed, this.maxBytes);
    const larger = Buffer.allocUnsafeSlow(Math.min(needed * 2, this.maxBytes));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
    if (larger.length <= largestScratch) scratch = larger;
  }
}
