import { sql, type RawBuilder } from 'kysely';
import type { Database, Dialect } from '../tables.js';

/** One step of the stored format. It runs in a transaction, and never changes once released. */
export type Migration = (db: Database, types: ColumnTypes, dialect: Dialect) => Promise<void>;

/** The column types that the two databases name differently. Both give the same JavaScript values. */
export interface ColumnTypes {
  /** Text that is compared and ordered byte by byte. */
  readonly text: RawBuilder<unknown>;
  /** A 64-bit integer, read as a number. Booleans are 0 and 1, since SQLite binds no others. */
  readonly integer: RawBuilder<unknown>;
  /** Read as a Buffer. */
  readonly bytes: RawBuilder<unknown>;
}

export const columnTypes: Readonly<Record<Dialect, ColumnTypes>> = {
  sqlite: { text: sql`text`, integer: sql`integer`, bytes: sql`blob` },
  postgres: { text: sql`text collate "C"`, integer: sql`bigint`, bytes: sql`bytea` },
};
