import { readdirSync, readFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { sql } from 'kysely';
import { installedPath } from '../../server/model/installation.js';
import { copyToPostgres } from '../../server/store/copy.js';
import { migrate } from '../../server/store/migrate.js';
import { connectSqlite, sqliteFile } from '../../server/store/sqlite.js';
import type { Database } from '../../server/store/tables.js';
import { idsIn, mapUrl } from '../http/rest/samples.js';
import { startTestServer } from '../http/test-server.js';
import { describeDatabases, temporaryFolder } from './databases.js';

// Each file is the dump of a store that a release wrote, named after its format version. Add files, and change none.
const folder = installedPath('test', 'store', 'released');
const versions = readdirSync(folder).map((name) => parseInt(name));

function restore(version: number, data: string) {
  const file = sqliteFile(data);
  new Sqlite(file).exec(readFileSync(`${folder}/${version}.sql`, 'utf8')).close();
  return file;
}

async function schemaOf(db: Database) {
  const query = sql<{ sql: string }>`select sql from sqlite_master where sql is not null order by name`;
  const { rows } = await query.execute(db).finally(() => db.destroy());
  return rows.map((row) => row.sql.replace(/\s+/g, ' '));
}

test.each(versions)('the migrations up to format %i are as they were released', async (version) => {
  const made = connectSqlite(sqliteFile(temporaryFolder()));
  await migrate(made, 'sqlite', version);
  expect(await schemaOf(made)).toEqual(await schemaOf(connectSqlite(restore(version, temporaryFolder()))));
});

describeDatabases((fresh) => {
  test.each(versions)('a store of format %i is read, searched, run and changed', async (version) => {
    const { data, database } = await fresh();
    restore(version, data);
    if (database) await copyToPostgres({ data, database });
    const { http, close } = await startTestServer({ data, database, workers: 1 });
    const genderBy = async (name: string) =>
      (await http.post(`/r4/StructureMap/$transform?source=${mapUrl(name)}`).send({ resourceType: 'Patient' })).body
        .gender;

    expect([await genderBy('stored'), await genderBy('packaged')]).toEqual(['female', 'other']);
    expect((await http.get('/r4/StructureMap/stored/_history/1?_format=fml')).text).toContain("gender = 'male'");
    await http.get('/r4/ConceptMap/deleted').expect(410);
    const found = await http.get('/r5/ConceptMap?_id=codes&title=eta&date=2024&source-code=urn:from|a');
    expect(idsIn(found.body)).toEqual(['codes']);
    expect(found.text).toContain('"valueDecimal":1.50');
    await http.delete('/r4/StructureMap/stored').set('If-Match', 'W/"2"').expect(200).expect('ETag', 'W/"3"');
    await close();
  });
});
