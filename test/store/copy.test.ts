import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { sql } from 'kysely';
import { installedPath } from '../../server/model/installation.js';
import { backUp, copyToPostgres } from '../../server/store/copy.js';
import { openStore, type Store, type StoreOptions } from '../../server/store/store.js';
import { genderMap } from '../http/rest/samples.js';
import { startTestServer } from '../http/test-server.js';
import { eventually } from '../jobs/loopback.js';
import { describeDatabases, describePostgres, freshPostgres, freshSqlite, temporaryFolder } from './databases.js';

const shelf = { release: '4.0', kind: 'StructureMap' } as const;
const smelter = (...args: string[]) =>
  promisify(execFile)(process.execPath, [installedPath('dist/code/cli.js'), ...args]);

function savePair(store: Store, name: string) {
  return store.write(async (transaction) => {
    for (const id of [`${name}a`, `${name}b`]) {
      const resource = { resourceType: 'StructureMap', url: `urn:${id}`, date: '2024' };
      await transaction.save(shelf, id, { method: 'PUT', resource, fml: '// é\0' });
    }
  });
}

async function using<T>(options: StoreOptions, work: (store: Store) => Promise<T>) {
  const store = await openStore(options);
  return work(store).finally(() => store.close());
}

/** Gives each table that is still empty a row, so that no table goes untested. */
async function fillEmptyTables({ db }: Store) {
  await sql`pragma foreign_keys = off`.execute(db);
  for (const { name, columns } of await db.introspection.getTables()) {
    if ((await sql`select 1 from ${sql.table(name)}`.execute(db)).rows.length) continue;
    const values = columns.map(({ dataType }) =>
      /blob/i.test(dataType) ? Buffer.from([0, 255]) : /text/i.test(dataType) ? 'é' : 1,
    );
    await sql`insert into ${sql.table(name)} values (${sql.join(values)})`.execute(db);
  }
}

async function allRows({ db }: Store) {
  const tables: Record<string, string[]> = {};
  for (const { name } of await db.introspection.getTables()) {
    const { rows } = await sql`select * from ${sql.table(name)}`.execute(db);
    tables[name] = rows.map((row) => JSON.stringify(row)).sort();
  }
  return tables;
}

describeDatabases((fresh) => {
  test('a backup amid writes holds whole transactions, and serves as a data folder', async () => {
    const options = await fresh();
    const folder = join(temporaryFolder(), 'new');
    await using(options, async (store) => {
      await savePair(store, 'before');
      let done = false;
      const flags = options.database ? ['--database', options.database] : ['--data', options.data];
      const backup = smelter('backup', folder, ...flags).finally(() => (done = true));
      for (let at = 0; !done; at++)
        await savePair(store, `${at}`).then(() => new Promise((resume) => setTimeout(resume, 5)));
      await backup;
    });
    expect(readdirSync(folder)).toEqual(['smelter.sqlite']);
    const [urls, sequence] = await using({ data: folder }, (copy) =>
      Promise.all([copy.resources.urls(shelf), copy.sequence()]),
    );
    expect(urls).toContain('urn:beforea');
    expect([urls.length, urls.length % 2]).toEqual([sequence, 0]);
  });
});

test('a backup overwrites nothing, and needs a store', async () => {
  const options = await freshSqlite();
  await expect(backUp(options, temporaryFolder())).rejects.toThrow('There is no store at');
  await using(options, (store) => savePair(store, 'x'));
  await expect(backUp(options, options.data)).rejects.toThrow('exists already');
});

describePostgres('copy-store', () => {
  test('copies every row of every table, and a backup brings them back', async () => {
    const { data, database } = await freshPostgres();
    const rows = await using({ data }, async (store) => {
      for (let at = 0; at < 100; at++) await savePair(store, `${at}`);
      await fillEmptyTables(store);
      return allRows(store);
    });
    const { stdout } = await smelter('copy-store', '--data', data, '--database', database);
    expect(stdout).toMatch(/^resources: 200 rows$[^]*^jobs: 1 rows$/m);
    expect(await using({ data, database }, allRows)).toEqual(rows);

    const folder = temporaryFolder();
    await backUp({ data, database }, folder);
    expect(await using({ data: folder }, allRows)).toEqual(rows);
  });

  test('a job that was waiting runs after the copy', async () => {
    const { data, database } = await freshPostgres();
    const before = await startTestServer({ data, noJobs: true, workers: 1 });
    await before.store(genderMap('m', 'male'));
    const accepting = before.http.post('/fhir/StructureMap/m/$transform').set('Prefer', 'respond-async');
    const { headers } = await accepting.send({ resourceType: 'Patient' }).expect(202);
    await before.close();

    await copyToPostgres({ data, database });
    const after = await startTestServer({ database, jobLease: '1s', workers: 1 });
    const status = new URL(String(headers['content-location'])).pathname;
    const { body } = await eventually(() => after.http.get(status).expect(200));
    expect(body.entry[0].resource).toEqual({ resourceType: 'Patient', gender: 'male' });
    await after.close();
  });

  test('leaves a database that is in use as it is', async () => {
    const options = await freshPostgres();
    await using({ data: options.data }, (store) => savePair(store, 'source'));
    const before = await using(options, (store) => savePair(store, 'target').then(() => allRows(store)));
    await expect(copyToPostgres(options)).rejects.toThrow('The target is in use');
    expect(await using(options, allRows)).toEqual(before);
  });
});
