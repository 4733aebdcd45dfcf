import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { brotliCompress, brotliDecompressSync, constants } from 'node:zlib';
import { promisify } from 'node:util';
import { stringifyJson } from '../../formats/json-text.js';
import { installedPath } from '../../model/installation.js';
import { textOf, type Resource } from '../../model/json.js';
import type { ServedRelease } from '../../model/release.js';
import { parseDefinition } from '../definition-json.js';

/*
 * The core definitions of one kind and release are two files. `.br` is a row of Brotli blocks, each of them resources
 * as lines of JSON: neighbours repeat each other, so a block is several times smaller than its resources compressed
 * one by one, and still inflates in about a millisecond. The last block has every resource's summary. `.json` is the
 * index.
 */

export const coreKinds = ['StructureDefinition', 'ValueSet', 'CodeSystem', 'ConceptMap'] as const;

export type CoreKind = (typeof coreKinds)[number];

type ArchiveRow = readonly [url: string, version: string, id: string, block: number, line: number];

interface Index {
  /** Where each block starts, and where the last one ends. */
  readonly offsets: readonly number[];
  readonly rows: readonly ArchiveRow[];
}

export interface Archive {
  readonly rows: readonly ArchiveRow[];
  read(row: ArchiveRow): Resource;
  /** In the order of the rows. */
  summaries(): Resource[];
}

const blockSize = 400_000;
const bulkyElements = new Set(['snapshot', 'differential', 'mapping', 'compose', 'expansion', 'concept', 'group']);

function pathOf(release: ServedRelease, kind: CoreKind): string {
  return installedPath('dist', 'definitions', 'core', `${release}-${kind}`);
}

export function openArchive(release: ServedRelease, kind: CoreKind): Archive {
  const path = pathOf(release, kind);
  const { offsets, rows } = JSON.parse(readFileSync(`${path}.json`, 'utf8')) as Index;
  const inflate = (block: number): string[] => {
    const [start = 0, end = 0] = offsets.slice(block, block + 2);
    return brotliDecompressSync(readRange(`${path}.br`, start, end))
      .toString()
      .split('\n');
  };
  let last: { block: number; lines: string[] } | undefined;
  return {
    rows,
    read([, , , block, line]) {
      if (last?.block !== block) last = { block, lines: inflate(block) };
      return parseDefinition(last.lines[line] ?? '') as Resource;
    },
    summaries: () => inflate(offsets.length - 2).map((line) => JSON.parse(line) as Resource),
  };
}

function readRange(path: string, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafe(end - start);
  const file = openSync(path, 'r');
  try {
    readSync(file, bytes, 0, bytes.length, start);
    return bytes;
  } finally {
    closeSync(file);
  }
}

export async function writeArchive(
  release: ServedRelease,
  kind: CoreKind,
  resources: Iterable<Resource>,
): Promise<void> {
  const rows: ArchiveRow[] = [];
  const blocks: string[][] = [];
  const summaries: string[] = [];
  let block: string[] = [];
  let size = Infinity;
  for (const resource of resources) {
    if (size > blockSize) {
      blocks.push((block = []));
      size = 0;
    }
    const [url = '', version = '', id = ''] = [resource.url, resource.version, resource.id].map(textOf);
    const line = stringifyJson(resource);
    rows.push([url, version, id, blocks.length - 1, block.length]);
    block.push(line);
    size += line.length;
    summaries.push(
      JSON.stringify(Object.fromEntries(Object.entries(resource).filter(([key]) => !bulkyElements.has(key)))),
    );
  }
  const params = { [constants.BROTLI_PARAM_QUALITY]: 5 };
  const packed = await Promise.all(
    [...blocks, summaries].map((lines) => promisify(brotliCompress)(lines.join('\n'), { params })),
  );
  let end = 0;
  const index: Index = { offsets: [0, ...packed.map(({ length }) => (end += length))], rows };
  writeFileSync(`${pathOf(release, kind)}.br`, Buffer.concat(packed));
  writeFileSync(`${pathOf(release, kind)}.json`, JSON.stringify(index));
}
