import { readdirSync, readFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { installedPath } from '../../server/model/installation.js';
import { copyToPostgres } from '../../server/store/copy.js';
import { migrate } from '../../server/store/migrate.js';
import { connectSqlite, sqliteFile } from '../../server/store/sqlite.js';
import { startTestServer } from '../http/test-server.js';
import { patientsByName } from '../linking/patients-by-name.js';
import { describeDatabases } from '../store/databases.js';
import { eventually, webhookReceiver, webhookSecret } from './loopback.js';
import { transformPath } from './maps.js';

// Each file has the jobs and links that a release wrote, named after its format version. Add files, and change none.
const folder = installedPath('test', 'jobs', 'released');
const versions = readdirSync(folder).map((name) => parseInt(name));

/** As if the server had stopped a moment ago, with its peers on loopback. */
async function restore(version: number, data: string, peers: { hook: string; fhir: string }) {
  const db = connectSqlite(sqliteFile(data));
  await migrate(db, 'sqlite', version).finally(() => db.destroy());
  const rows = readFileSync(`${folder}/${version}.sql`, 'utf8');
  new Sqlite(sqliteFile(data))
    .exec(rows.replace(/http:\/\/peer\.example\.org\/(hook|fhir)/g, (_, name) => peers[name]))
    .exec(`update jobs set due_at = 0 * due_at, ended_at = 0 * ended_at + ${Date.now()}`)
    .exec(`update idempotency_keys set created_at = ${Date.now()}`)
    .close();
}

describeDatabases((fresh) => {
  test.each(versions)('the jobs and links of format %i are read and finished', async (version) => {
    const [{ data, database }, receiver, upstream] = [await fresh(), await webhookReceiver(), await patientsByName()];
    await restore(version, data, { hook: receiver.url, fhir: upstream.url });
    if (database) await copyToPostgres({ data, database });
    const peers = { linkServer: upstream.url, webhookHost: [receiver.host], webhookSecret: [webhookSecret] };
    const { http, close } = await startTestServer({ data, database, workers: 1, apiKey: ['clinic:key'], ...peers });
    http.set('customer-token', 'key');
    const read = async (path: string) => (await eventually(() => http.get(path).expect(200))).body;
    const entryOf = async (id: string) => (await read(`/jobs/${id}`)).entry[0];

    expect(await entryOf('completed')).toMatchObject({
      resource: { id: 'a' },
      response: {
        outcome: { issue: [{ diagnostics: expect.stringMatching(/^person.fml:5:21 warning[^]*rule "sex"/) }] },
      },
    });
    expect((await entryOf('failed')).response).toMatchObject({ status: '422 Unprocessable Entity' });
    expect((await entryOf('waiting')).resource).toEqual({ resourceType: 'Patient', id: 'b', gender: 'female' });
    expect(atob((await entryOf('waiting-lines')).resource.data)).toBe('{"resourceType":"Patient","id":"c"}\n');
    await http
      .post(transformPath)
      .set({ Prefer: 'respond-async', 'Idempotency-Key': 'k' })
      .send({ id: 'b', sex: 'F' })
      .expect('Content-Location', /\/waiting$/);

    for (const name of ['Ann', 'Later', 'Bo']) {
      expect(await read(`/link/${name.toLowerCase()}`)).toMatchObject({
        status: 'LINKED',
        'internal-patient-id': name,
      });
    }
    expect(await read('/link/status/linked')).toMatchObject({ status: 'COMPLETED', outcome: 'LINKED' });
    await eventually(() => expect(receiver.received).toMatchObject([{ data: { 'workflow-id': 'completed' } }]));
    await close();
  });
});
