import { readFileSync, writeFileSync } from 'node:fs';
import { sql } from 'kysely';
import { parseJson } from '../../server/formats/json-text.js';
import { ExactNumber } from '../../server/model/json.js';
import { migrations } from '../../server/store/migrations/index.js';
import { sqliteFile } from '../../server/store/sqlite.js';
import { connectUrl, openStore, type Store, type StoreOptions } from '../../server/store/store.js';
import { describeDatabases, describePostgres, freshPostgres, freshSqlite, ownCluster } from './databases.js';

const maps = { release: '4.0', kind: 'StructureMap' } as const;
const opened: Store[] = [];
afterEach(() => Promise.all(opened.splice(0).map((store) => store.close())));

async function open(options: StoreOptions) {
  const store = await openStore(options);
  opened.push(store);
  return store;
}

const version = (fields: object) => ({ method: 'PUT', resource: { resourceType: 'StructureMap', ...fields } }) as const;
const save = async (store: Store, id: string, fields: object) =>
  (await store.write((transaction) => transaction.save(maps, id, version(fields)))).head;

describeDatabases((fresh) => {
  test('keeps digits, odd characters and FML text through a restart', async () => {
    const options = await fresh();
    const first = await openStore(options);
    const fields = { title: 'a\0\ud800😀', extension: [{ url: 'x', valueDecimal: new ExactNumber('1.50') }] };
    const fml = '// é\0\r\nmap "x" = "x"';
    const { head } = await first.write((transaction) => transaction.save(maps, 'a', { ...version(fields), fml }));
    await first.close();

    const content = await (await open(options)).resources.content(head.sequence);
    expect(content.fml).toBe(fml);
    const meta = { versionId: '1', lastUpdated: head.lastUpdated };
    expect(parseJson(content.json)).toEqual({ resourceType: 'StructureMap', id: 'a', meta, ...fields });
  });

  test('answers as of any earlier change', async () => {
    const store = await open(await fresh());
    await save(store, 'a', { url: 'urn:a', version: '1' });
    await save(store, 'a', { url: 'urn:b', version: '2' });
    await store.write((transaction) => transaction.remove(maps, 'a'));

    const urlsAt = (asOf: number) => store.resources.urls(maps, asOf);
    expect(await Promise.all([0, 1, 2, 3].map(urlsAt))).toEqual([[], ['urn:a'], ['urn:b'], []]);
    expect(await store.resources.withUrl(maps, 'urn:a', 1)).toMatchObject([{ id: 'a', version: '1', versionId: 1 }]);
    expect(await store.resources.latest(maps, 'a', 2)).toMatchObject({ url: 'urn:b', versionId: 2 });
    expect(await store.resources.latest(maps, 'a')).toMatchObject({ method: 'DELETE', versionId: 3 });
    expect(await store.resources.urls({ ...maps, release: '5.0' }, 1)).toEqual([]);
  });

  test('what changed includes the URL that an update or a deletion took away', async () => {
    const store = await open(await fresh());
    await save(store, 'a', { url: 'urn:a' });
    await save(store, 'a', { url: 'urn:b' });
    await store.write((transaction) => transaction.remove(maps, 'a'));

    const changed = async (after: number, upTo: number) =>
      (await store.resources.changedUrls(after, upTo)).map(({ url }) => url).sort();
    expect(await changed(1, 2)).toEqual(['urn:a', 'urn:b']);
    expect(await changed(2, 3)).toEqual(['urn:b']);
    expect(await changed(3, 3)).toEqual([]);
  });

  test('lists logical models apart from profiles', async () => {
    const store = await open(await fresh());
    await store.write(async (transaction) => {
      for (const kind of ['logical', 'resource']) {
        const resource = { resourceType: 'StructureDefinition', url: `urn:${kind}`, kind };
        await transaction.save({ release: '4.0', kind: 'StructureDefinition' }, kind, { method: 'PUT', resource });
      }
    });
    expect(await store.resources.modelUrls('4.0')).toEqual(['urn:logical']);
  });

  test('a package is a change like any other, and its file outlives its removal', async () => {
    const store = await open(await fresh());
    const name = { release: '4.0', name: 'example.maps', version: '1.0.0' } as const;
    const install = (text: string) => store.write((transaction) => transaction.installPackage(name, Buffer.from(text)));
    const first = await install('one');
    expect(await install('one')).toEqual(first);
    const second = await install('two');
    expect(await store.write((transaction) => transaction.removePackage(name))).toBe(true);

    const listAt = (asOf: number) => store.packages.list('4.0', asOf);
    expect(await Promise.all([1, 2, 3].map(listAt))).toEqual([[first], [second], []]);
    expect(String(await store.packages.tarball(first.sha256))).toBe('one');
  });

  test('a transaction that throws leaves nothing, not even a number', async () => {
    const store = await open(await fresh());
    const failing = store.write(async (transaction) => {
      await transaction.save(maps, 'a', version({ url: 'urn:a' }));
      throw new Error('Stop.');
    });
    await expect(failing).rejects.toThrow('Stop.');
    expect([await store.sequence(), await store.resources.latest(maps, 'a')]).toEqual([0, undefined]);
  });

  test('a second instance sees a change at once', async () => {
    const options = await fresh();
    const [one, other] = [await open(options), await open(options)];
    const { sequence } = await save(one, 'a', { url: 'urn:a' });
    expect([await other.sequence(), await other.resources.urls(maps)]).toEqual([sequence, ['urn:a']]);
  });

  test('simultaneous writes get consecutive numbers', async () => {
    const store = await open(await fresh());
    const heads = await Promise.all(Array.from({ length: 20 }, () => save(store, 'a', {})));
    const numbers = heads.map(({ sequence, versionId }) => [sequence, versionId]).sort(([a = 0], [b = 0]) => a - b);
    expect(numbers).toEqual(Array.from({ length: 20 }, (_, at) => [at + 1, at + 1]));
  });

  test('refuses a newer format', async () => {
    const options = await fresh();
    const store = await open(options);
    await store.db.updateTable('store_format').set({ version: 999 }).execute();
    await expect(openStore(options)).rejects.toThrow(
      `format version 999, and this Smelter knows versions up to ${migrations.length}`,
    );
    expect(await store.db.selectFrom('store_format').selectAll().execute()).toEqual([{ version: 999 }]);
  });

  test('stops writing once a newer Smelter has migrated its database', async () => {
    const store = await open(await fresh());
    await store.db.updateTable('store_format').set({ version: 999 }).execute();
    await expect(save(store, 'a', {})).rejects.toThrow('format version 999');
    expect(await store.sequence()).toBe(0);
  });

  test('a read neither waits for an open write nor sees it', async () => {
    const store = await open(await fresh());
    const seen = await store.write(async (transaction) => {
      await transaction.save(maps, 'a', version({ url: 'urn:a' }));
      return [await store.sequence(), await store.resources.urls(maps)];
    });
    expect([seen, await store.sequence()]).toEqual([[0, []], 1]);
  });

  test('a history gives the versions that were current at a time', async () => {
    const store = await open(await fresh());
    for (const year of [2021, 2022, 2023]) {
      const { sequence } = await save(store, 'a', {});
      const row = store.db.updateTable('resources').where('sequence', '=', sequence);
      await row.set({ last_updated: `${year}-06-01T00:00:00.000Z` }).execute();
    }
    const versionsIn = async (year: number) => {
      const during = { from: `${year}-01-01T00:00:00.000Z`, to: `${year}-12-31T23:59:59.999Z` };
      const { page } = await store.resources.history({ ...maps, during, asOf: 3, offset: 0, count: 9 });
      return page.map(({ versionId }) => versionId);
    };
    expect(await Promise.all([2020, 2021, 2022, 2024].map(versionsIn))).toEqual([[], [1], [2, 1], [3]]);
  });
});

describe('SQLite', () => {
  test('writes ahead and syncs fully', async () => {
    const { db } = await open(await freshSqlite());
    const { rows } = await sql`select * from pragma_journal_mode, pragma_synchronous`.execute(db);
    expect(rows).toEqual([{ journal_mode: 'wal', synchronous: 2 }]);
  });

  test('keeps no trace of a deleted row', async () => {
    const options = await freshSqlite();
    const store = await openStore(options);
    const tarball = Buffer.from('confidential '.repeat(5000));
    await store.db.insertInto('package_files').values({ sha256: 'a', tarball }).execute();
    await store.db.deleteFrom('package_files').execute();
    await store.close();
    expect(readFileSync(sqliteFile(options.data)).includes('confidential')).toBe(false);
  });

  test('leaves every byte of a newer format as it was', async () => {
    const options = await freshSqlite();
    const store = await openStore(options);
    await store.db.updateTable('store_format').set({ version: 999 }).execute();
    await sql`pragma journal_mode = delete`.execute(store.db);
    await store.close();
    const before = readFileSync(sqliteFile(options.data));
    await expect(openStore(options)).rejects.toThrow('It was not changed');
    expect(readFileSync(sqliteFile(options.data)).equals(before)).toBe(true);
  });

  test('a full disk fails the write clearly, and damages nothing', async () => {
    const store = await open(await freshSqlite());
    await save(store, 'before', { url: 'urn:before' });
    // SQLite reports this limit with the code of a full disk.
    await sql`pragma max_page_count = 1`.execute(store.db);
    const large = { url: 'urn:large', description: 'x'.repeat(100_000) };
    await expect(save(store, 'large', large)).rejects.toMatchObject({
      kind: 'unavailable',
      message: expect.stringContaining('its disk is full. Nothing was changed'),
    });
    expect(await store.resources.urls(maps)).toEqual(['urn:before']);
    expect((await sql`pragma integrity_check`.execute(store.db)).rows).toEqual([{ integrity_check: 'ok' }]);

    await sql`pragma max_page_count = 100000`.execute(store.db);
    expect(await save(store, 'large', large)).toMatchObject({ sequence: 2, versionId: 1 });
  });

  test('names a file that is no database', async () => {
    const options = await freshSqlite();
    writeFileSync(sqliteFile(options.data), 'These are not the bytes of a database.');
    await expect(openStore(options)).rejects.toThrow('it is damaged, or is no SQLite database');
  });
});

test('a URL that cannot be read is refused, without its password', async () => {
  const opening = openStore({ data: '', database: 'postgres://smelter:se#cr/et@127.0.0.1/smelter' });
  await expect(opening).rejects.toMatchObject({ kind: 'usage', message: expect.not.stringContaining('se#cr') });
});

describePostgres('PostgreSQL', () => {
  test('refuses a database that cannot hold all text', async () => {
    const options = await freshPostgres("encoding 'LATIN1' locale 'C' template template0");
    await expect(openStore(options)).rejects.toThrow('The database has the encoding LATIN1');
  });

  test("refuses a database in which another program has a table with one of Smelter's names", async () => {
    const options = await freshPostgres();
    const db = await connectUrl(options.database);
    await sql`create table jobs (id integer)`.execute(db).finally(() => db.destroy());
    await expect(openStore(options)).rejects.toThrow('"jobs" already exists. Give Smelter a database of its own.');
  });

  test('is unavailable while it is down, and works again afterwards', async () => {
    const cluster = await ownCluster();
    const store = await open({ data: '', database: cluster.url });
    await save(store, 'a', { url: 'urn:a' });
    const interrupted = store.write(async (transaction) => {
      await transaction.save(maps, 'b', version({ url: 'urn:b' }));
      await cluster.halt();
    });
    await expect(interrupted).rejects.toMatchObject({ kind: 'unavailable' });
    await expect(store.sequence()).rejects.toMatchObject({ kind: 'unavailable' });

    await cluster.start();
    await save(store, 'c', { url: 'urn:c' });
    expect((await store.resources.urls(maps)).sort()).toEqual(['urn:a', 'urn:c']);
  });
});
