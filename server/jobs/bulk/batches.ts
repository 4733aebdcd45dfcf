import { failure } from '../../model/issue.js';

/** Whole lines of the input, or without `bytes` one line that is too long to keep. */
export interface Batch {
  readonly firstLine: number;
  readonly bytes?: Uint8Array;
}

const lineFeed = 0x0a;

/** Large enough that the trip to a thread costs little, small enough that all threads get work. */
const batchBytes = 64 * 1024;

/** Cuts a stream at line ends. A batch leaves as soon as its bytes are here, so a slow sender gets prompt answers. */
export async function* batchesOf(input: AsyncIterable<Uint8Array>, maxLineBytes: number): AsyncGenerator<Batch> {
  const step = Math.min(batchBytes, maxLineBytes);
  let firstLine = 1;
  let started: Uint8Array[] = [];
  let startedBytes = 0;

  for await (const chunk of withoutUtf16(input)) {
    for (let offset = 0; offset < chunk.length; offset += step) {
      let piece = chunk.subarray(offset, offset + step);
      const firstEnd = piece.indexOf(lineFeed);
      if (firstEnd >= 0 && startedBytes + firstEnd > maxLineBytes) {
        yield { firstLine: firstLine++ };
        [started, startedBytes, piece] = [[], 0, piece.subarray(firstEnd + 1)];
      }
      const end = piece.lastIndexOf(lineFeed) + 1;
      if (end > 0) {
        const bytes = Buffer.concat([...started, piece.subarray(0, end)]);
        const batch = { firstLine, bytes };
        firstLine += countLines(bytes);
        [started, startedBytes] = [[], 0];
        yield batch;
      }
      startedBytes += piece.length - end;
      if (startedBytes > maxLineBytes) started = [];
      else started.push(piece.subarray(end));
    }
  }
  if (startedBytes > maxLineBytes) yield { firstLine };
  else if (startedBytes > 0) yield { firstLine, bytes: Buffer.concat(started) };
}

function countLines(bytes: Uint8Array): number {
  let count = 0;
  for (let at = bytes.indexOf(lineFeed); at >= 0; at = bytes.indexOf(lineFeed, at + 1)) count++;
  return count;
}

/** In UTF-16, which Windows PowerShell writes, a line end is two bytes. Other encodings are left to each line's reader. */
async function* withoutUtf16(input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let head = Buffer.alloc(0);
  let convert: ((chunk?: Uint8Array) => Uint8Array) | undefined;
  for await (const chunk of input) {
    if (convert) yield convert(chunk);
    else if ((head = Buffer.concat([head, chunk])).length >= 2) yield (convert = converterFor(head))(head);
  }
  yield convert ? convert() : head;
}

function converterFor([first, second]: Uint8Array): (chunk?: Uint8Array) => Uint8Array {
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (!littleEndian && !bigEndian) return (chunk = new Uint8Array()) => chunk;
  const decoder = new TextDecoder(littleEndian ? 'utf-16le' : 'utf-16be', { fatal: true });
  return (chunk) => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw failure('unreadable', 'The input starts as UTF-16, but is not valid UTF-16. Save it as UTF-8.');
    }
  };
}
