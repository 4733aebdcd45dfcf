import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { decode } from '../../formats/decode.js';
import { failure } from '../../model/issue.js';
import { isJsonObject, isResource, objectsOf, textOf, type JsonObject, type JsonValue } from '../../model/json.js';
import { isDefinitionKind, type Entry } from '../catalog.js';
import { parseDefinition } from '../definition-json.js';
import { isModelKind, lazyResourceEntry, type EntryHead } from '../entry.js';
import { packageId, parseManifest, type Manifest } from './manifest.js';

export interface PackageFile extends EntryHead {
  readonly file: string;
}

export interface PackageIndex {
  readonly files: readonly PackageFile[];
  /** The files that could not be read, each with the reason. */
  readonly skipped: readonly string[];
}

/** An unpacked package. Plain data, so it can go to another thread. */
export interface Package extends Manifest, PackageIndex {
  /** Holds package.json and the resources. */
  readonly folder: string;
}

const maxFileBytes = 2 ** 28;

/** The folder with package.json: `package/` as FHIR lays it out, or the folder itself as npm does. */
export function contentFolder(root: string, origin = root): string {
  const folder = [join(root, 'package'), root].find((one) => existsSync(join(one, 'package.json')));
  if (folder) return folder;
  throw failure('unreadable', `${origin} is not a FHIR package: it has no package/package.json.`);
}

export function readManifest(folder: string, origin = folder): Manifest {
  return parseManifest(readText(join(folder, 'package.json')), origin);
}

/** Takes from `.index.json` what it lists, and reads the other files, since that index may be missing or stale. */
export function indexPackage(folder: string): PackageIndex {
  const listed = publishedIndex(folder);
  const files: PackageFile[] = [];
  const skipped: string[] = [];
  const found = readdirSync(folder, { withFileTypes: true }).filter((item) => item.isFile());
  for (const file of found.map(({ name }) => name).sort()) {
    if (!file.endsWith('.json') || file.startsWith('.') || file === 'package.json') continue;
    try {
      const facts = listed.get(file) ?? (JSON.parse(readText(join(folder, file))) as JsonValue);
      if (isJsonObject(facts)) files.push(...describeFile(file, facts));
    } catch (error) {
      skipped.push(`${file} (${(error as Error).message})`);
    }
  }
  return { files, skipped };
}

function describeFile(file: string, facts: JsonObject): PackageFile[] {
  const [kind, url, version, id] = [facts.resourceType, facts.url, facts.version, facts.id].map(textOf);
  if (!isDefinitionKind(kind) || !url) return [];
  const logical = kind === 'StructureDefinition' ? isModelKind(facts.kind) : undefined;
  return [{ file, kind, url, version: version || undefined, id, logical }];
}

function publishedIndex(folder: string): Map<string | undefined, JsonObject> {
  try {
    const { files } = JSON.parse(readText(join(folder, '.index.json'))) as JsonObject;
    const isWhole = ({ resourceType, url, version }: JsonObject): boolean =>
      isDefinitionKind(resourceType) ? Boolean(url && version) : resourceType !== undefined;
    return new Map(
      objectsOf(files)
        .filter(isWhole)
        .map((row) => [textOf(row.filename), row]),
    );
  } catch {
    return new Map();
  }
}

/** Each entry reads its file on first use. */
export function packageEntries(installed: Package): Entry[] {
  const origin = packageId(installed);
  return installed.files.map((head) =>
    lazyResourceEntry({ ...head, origin }, () => {
      const path = join(installed.folder, head.file);
      const json = existsSync(path) ? parseDefinition(readText(path), head.file) : undefined;
      if (isResource(json) && json.resourceType === head.kind && json.url === head.url) return json;
      throw failure('failed', `${head.file} no longer holds ${head.url}. Install ${origin} again.`);
    }),
  );
}

function readText(path: string): string {
  if (statSync(path).size > maxFileBytes)
    throw failure('too-large', `${basename(path)} is larger than ${maxFileBytes} bytes.`);
  return decode({ data: readFileSync(path), name: basename(path) }).text;
}
