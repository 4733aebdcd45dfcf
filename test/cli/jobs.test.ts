import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { installedPath } from '../../server/model/installation.js';
import { startTestServer } from '../http/test-server.js';
import { eventually } from '../jobs/loopback.js';
import { dob, patientsByName } from '../linking/patients-by-name.js';
import { describeDatabases, temporaryFolder } from '../store/databases.js';

const smelter = (...words: string[]) =>
  promisify(execFile)(process.execPath, [installedPath('dist/code/cli.js'), ...words]);

describeDatabases((fresh) => {
  test('an operator lists and retries the failed jobs of a running server', async () => {
    const [store, upstream] = [await fresh(), await patientsByName()];
    const place = store.database ? ['--database', store.database] : ['--data', store.data];
    const { http, close } = await startTestServer({ ...store, linkServer: upstream.url, jobAttempts: 1, workers: 1 });
    upstream.down = true;
    const { body } = await http.post('/link').send({ patient: { id: 'p', full_name: 'Ann Lee', dob } });
    const id = body['workflow-id'];
    await eventually(() => http.get(`/link/status/${id}`).expect(/FAILED/));
    const { stdout } = await smelter('jobs', 'list', '--state', 'failed', ...place);
    expect(stdout).toMatch(new RegExp(`^${id} +link +FAILED +1 .*${upstream.host}`, 'm'));

    upstream.down = false;
    expect((await smelter('jobs', 'retry', '--all', ...place)).stdout).toBe(`Queued ${id}\n`);
    await eventually(() => http.get('/link/p').expect(200));
    await close();
  });
});

test.each([
  ['jobs', /There is no database/],
  ['worker', /needs --database/],
])('%s without a database is a wrong call', async (command, message) => {
  await expect(smelter(command, '--data', temporaryFolder())).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});
