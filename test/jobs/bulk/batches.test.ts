import { Readable } from 'node:stream';
import fc from 'fast-check';
import { batchesOf } from '../../../server/jobs/bulk/batches.js';

/** Each line with its number, and `undefined` for one that is too long. */
async function linesOf(chunks: Uint8Array[], maxLineBytes = 1000) {
  const lines = [];
  for await (const { firstLine, bytes } of batchesOf(Readable.from(chunks), maxLineBytes)) {
    const texts = bytes ? Buffer.from(bytes).toString().replace(/\n$/, '').split('\n') : [undefined];
    lines.push(...texts.map((text, index) => [firstLine + index, text]));
  }
  return lines;
}

const cut = (bytes: Buffer, size: number) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );

test('lines keep their text and numbers however the stream is cut, and long ones are only counted', async () => {
  const line = fc.string({ unit: fc.constantFrom('a', 'é', '\r', '😀'), maxLength: 12 });
  const property = fc.asyncProperty(
    fc.array(line),
    fc.integer({ min: 1, max: 60 }),
    fc.boolean(),
    async (lines, size, ended) => {
      const all = [...lines, 'last'];
      const chunks = cut(Buffer.from(all.join('\n') + (ended ? '\n' : '')), size);
      const expected = all.map((text, index) => [index + 1, Buffer.byteLength(text) > 16 ? undefined : text]);
      expect(await linesOf(chunks, 16)).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 300 });
});

test('a last line that is too long is reported', async () => {
  expect(await linesOf([Buffer.from('a\nbbbbbb')], 4)).toEqual([
    [1, 'a'],
    [2, undefined],
  ]);
});

test.each([
  ['little-endian', Buffer.from('\uFEFF"ਊ"\n"é"', 'utf16le')],
  ['big-endian', Buffer.from('\uFEFF"ਊ"\n"é"', 'utf16le').swap16()],
  ['unmarked', Buffer.from('"ਊ"\n"é"', 'utf16le')],
])('%s UTF-16 is cut at its line ends, not at every byte 10', async (_, bytes) => {
  expect(await linesOf(cut(bytes, 1))).toEqual([
    [1, '"ਊ"'],
    [2, '"é"'],
  ]);
});

test('broken UTF-16 is refused', async () => {
  await expect(linesOf([Buffer.from('\uFEFF"\uD800"\n', 'utf16le')])).rejects.toThrow('not valid UTF-16');
});
