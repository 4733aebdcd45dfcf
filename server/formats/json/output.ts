import { checkOutputSize } from '../output-size.js';

/**
 * Results are built here and copied out, since fresh memory costs more than the copy. Writing is synchronous, so no
 * two writers ever hold it at once.
 */
let scratch = Buffer.allocUnsafeSlow(64 * 1024);
const largestScratch = 16 * 2 ** 20;
/** Beyond this length, the runtime's own escaping and encoding outrun a loop. */
const longText = 128;

/** JSON text as UTF-8, written into buffers, which spares the garbage of joined strings. */
export class JsonOutput {
  private buffer = scratch;
  private length = 0;
  /** The buffers before the one at hand. */
  private readonly filled: Buffer[] = [];
  private filledLength = 0;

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
    const { filledLength, length } = this;
    checkOutputSize(filledLength + length, this.maxBytes);
    const result = Buffer.allocUnsafeSlow(filledLength + length);
    this.filled.reduce((at, part) => at + part.copy(result, at), 0);
    this.buffer.copy(result, filledLength, 0, length);
    return result;
  }

  private escaped(text: string): void {
    const json = JSON.stringify(text);
    const buffer = this.reserve(Buffer.byteLength(json));
    this.length += buffer.write(json, this.length);
  }

  private reserve(count: number): Buffer {
    if (this.length + count > this.buffer.length) this.nextBuffer(count);
    return this.buffer;
  }

  /** One buffer that doubles would take more memory in all, and V8 answers that with collections of the whole heap. */
  private nextBuffer(count: number): void {
    this.filled.push(this.buffer.subarray(0, this.length));
    this.filledLength += this.length;
    this.length = 0;
    const needed = this.filledLength + count;
    checkOutputSize(needed, this.maxBytes);
    this.buffer = Buffer.allocUnsafeSlow(Math.max(count, Math.min(needed * 2, largestScratch)));
    if (this.buffer.length <= largestScratch) scratch = this.buffer;
  }
}
