import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { folderOf } from '../catalog/fixtures.js';
import { registryOf } from '../catalog/packages/fixtures.js';

function packages(args, variables) {
  const env = { ...process.env, ...variables };
  return new Promise((resolve) => {
    execFile(process.execPath, ['dist/code/cli.js', 'packages', ...args], { env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

test('packages are installed, listed, removed and cleared, and other files in the cache stay', async () => {
  const registry = await registryOf({ 'a#1.0.0': { b: '1.0.0', gone: '1.0.0' }, 'b#1.0.0': {} });
  const cache = folderOf({ 'notes.txt': '' });
  const source = folderOf({ 'package/package.json': { name: 'c', version: '0.1.0' } });
  const run = (...args) => packages([...args, '--cache', cache], { SMELTER_REGISTRY: registry.url });

  expect(await run('install', 'a#1.0.0', source)).toEqual({
    code: 0,
    stdout: 'Installed a#1.0.0 (1 definition)\nInstalled c#0.1.0 (0 definitions)\nInstalled b#1.0.0 (1 definition)\n',
    stderr: expect.stringContaining('warning: The dependency gone#1.0.0 of a#1.0.0 is missing.'),
  });
  expect((await run('remove', 'b')).stdout).toBe('Removed b#1.0.0\n');
  expect((await run('list')).stdout).toBe('a#1.0.0\nc#0.1.0\n');
  expect(await run('remove', 'a#2.0.0')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('a#2.0.0 is not in'),
  });
  expect((await run('install', join(source, 'absent.tgz'))).code).toBe(2);
  await run('clear');
  expect(readdirSync(cache)).toEqual(['notes.txt', 'packages.ini']);
});
