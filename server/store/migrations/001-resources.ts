import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const resources: Migration = async (db, { text, integer, bytes }) => {
  const statements = [
    sql`create table last_change (sequence ${integer} not null)`,
    sql`insert into last_change values (0)`,

    sql`create table resources (
      sequence ${integer} primary key,
      ended ${integer},
      release ${text} not null,
      kind ${text} not null,
      id ${text} not null,
      version_id ${integer} not null,
      method ${text} not null,
      created ${integer} not null,
      last_updated ${text} not null,
      url ${text},
      version ${text},
      logical ${integer} not null
    )`,
    sql`create unique index resources_by_id on resources (release, kind, id, version_id)`,
    sql`create index resources_by_url on resources (release, kind, url, ended)`,

    sql`create table resource_contents (sequence ${integer} primary key, json ${text} not null, fml ${bytes})`,

    sql`create table search_values (
      sequence ${integer} not null,
      name ${text} not null,
      head ${text} not null,
      text ${text},
      detail ${text},
      system ${text},
      context ${text},
      low double precision,
      high double precision
    )`,
    sql`create index search_values_by_text on search_values (name, head, sequence)`,
    sql`create index search_values_by_range on search_values (name, low, high) where low is not null`,
    sql`create index search_values_by_resource on search_values (sequence, name)`,

    sql`create table package_files (sha256 ${text} primary key, tarball ${bytes} not null)`,
    sql`create table packages (
      sequence ${integer} primary key,
      ended ${integer},
      release ${text} not null,
      name ${text} not null,
      version ${text} not null,
      sha256 ${text} not null,
      installed ${text} not null
    )`,
  ];
  for (const statement of statements) await statement.execute(db);
};
