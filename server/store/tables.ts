import type { Kysely } from 'kysely';
import type { DefinitionKind } from '../catalog/catalog.js';
import type { ServedRelease } from '../model/release.js';

export type Dialect = 'sqlite' | 'postgres';

/** A row holds from the change that wrote it until the change that ended it. Rows are never removed. */
interface Lifetime {
  sequence: number;
  ended: number | null;
}

export interface ResourceRow extends Lifetime {
  release: ServedRelease;
  kind: DefinitionKind;
  id: string;
  version_id: number;
  method: 'POST' | 'PUT' | 'DELETE';
  created: 0 | 1;
  last_updated: string;
  url: string | null;
  version: string | null;
  logical: 0 | 1;
}

/** Apart from its row, so that a search or a list of URLs reads no content. */
export interface ContentRow {
  sequence: number;
  json: string;
  /** Bytes, because PostgreSQL's text cannot hold every character. */
  fml: Buffer | null;
}

export interface SearchRow {
  sequence: number;
  name: string;
  /** The start of `text`: short enough for an index. */
  head: string;
  text: string | null;
  detail: string | null;
  system: string | null;
  context: string | null;
  low: number | null;
  high: number | null;
}

export interface PackageRow extends Lifetime {
  release: ServedRelease;
  name: string;
  version: string;
  sha256: string;
  installed: string;
}

export interface Tables {
  store_format: { version: number };
  last_change: { sequence: number };
  resources: ResourceRow;
  resource_contents: ContentRow;
  search_values: SearchRow;
  packages: PackageRow;
  package_files: { sha256: string; tarball: Buffer };
}

/** The database, or one transaction in it. */
export type Database = Kysely<Tables>;
