import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { installedPath } from '../../server/model/installation.js';
import type { StoreOptions } from '../../server/store/store.js';
import { temporaryFolder } from '../http/test-server.js';

export { temporaryFolder };

const postgresUrl = process.env.SMELTER_TEST_DATABASE;

// The import above has registered its own clean-up first, so servers are closed before their databases are dropped.
const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

async function administer(statement: string) {
  const client = new pg.Client(postgresUrl);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** The options for a new, empty database, which is removed after the test file. */
export async function freshSqlite(): Promise<StoreOptions> {
  return { data: temporaryFolder() };
}

export async function freshPostgres(clauses = ''): Promise<Required<StoreOptions>> {
  const name = `smelter_${randomUUID().replaceAll('-', '')}`;
  await administer(`create database ${name} ${clauses}`);
  cleanUps.push(() => administer(`drop database ${name} with (force)`));
  const url = new URL(postgresUrl ?? '');
  url.pathname = name;
  return { data: temporaryFolder(), database: url.href };
}

let saidSkipped = false;

/** Tests that run only when SMELTER_TEST_DATABASE names a PostgreSQL server. */
export function describePostgres(name: string, tests: () => void) {
  if (postgresUrl) return describe(name, tests);
  describe.skip(name, tests);
  if (saidSkipped) return;
  saidSkipped = true;
  const file = expect.getState().testPath?.slice(installedPath().length + 1);
  process.stderr.write(`Skipped the PostgreSQL tests of ${file}: SMELTER_TEST_DATABASE is not set.\n`);
}

/** The same tests on SQLite and on PostgreSQL. Each call of `fresh` makes an empty database. */
export function describeDatabases(tests: (fresh: () => Promise<StoreOptions>) => void) {
  describe('on SQLite', () => tests(freshSqlite));
  describePostgres('on PostgreSQL', () => tests(freshPostgres));
}

/** A PostgreSQL cluster that one test file may crash. It is removed after the file. Use it in `describePostgres`. */
export async function ownCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'smelter-cluster-'));
  const run = async (command: string) =>
    (await promisify(execFile)(installedPath('.ci', 'postgres'), [command, folder])).stdout.trim();
  cleanUps.push(() => run('stop'));
  return { url: await run('start'), restart: () => run('restart'), halt: () => run('halt'), start: () => run('start') };
}
