import { sql } from 'kysely';
import type { Migration } from './migration.js';

export const jobs: Migration = async (db, { text, integer, bytes }) => {
  const statements = [
    sql`create table jobs (
      id ${text} primary key,
      kind ${text} not null,
      client ${text} not null,
      state ${text} not null,
      turn ${integer} not null,
      attempts ${integer} not null,
      created_at ${integer} not null,
      due_at ${integer},
      ended_at ${integer},
      subject ${text},
      webhook ${text},
      definitions ${text},
      progress ${text},
      checkpoint ${text},
      outcome ${text},
      reason ${text}
    )`,
    sql`create index jobs_due on jobs (kind, due_at) where due_at is not null`,
    sql`create index jobs_by_state on jobs (state, created_at)`,
    sql`create index jobs_by_client on jobs (client, created_at)`,
    sql`create index jobs_ended on jobs (ended_at) where ended_at is not null`,
    sql`create index jobs_by_definitions on jobs (definitions)`,
    sql`create unique index jobs_linking on jobs (client, subject) where kind = 'link' and ended_at is null`,

    // Apart from the jobs, whose rows are rewritten at every step.
    sql`create table job_data (
      job ${text} not null references jobs on delete cascade,
      part ${text} not null,
      bytes ${bytes} not null,
      primary key (job, part)
    )`,
    sql`create table job_definitions (hash ${text} primary key, used_at ${integer} not null, json ${text} not null)`,

    sql`create table idempotency_keys (
      client ${text} not null,
      key ${text} not null,
      fingerprint ${text} not null,
      job ${text} not null,
      created_at ${integer} not null,
      primary key (client, key)
    )`,
    sql`create index idempotency_keys_by_age on idempotency_keys (created_at)`,

    sql`create table patient_links (
      client ${text} not null,
      patient ${text} not null,
      version ${integer} not null,
      server ${text} not null,
      internal ${text} not null,
      status ${text} not null,
      job ${text},
      changed_at ${integer} not null,
      primary key (client, patient, version)
    )`,
  ];
  for (const statement of statements) await statement.execute(db);
};
