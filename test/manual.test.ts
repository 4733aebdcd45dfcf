import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installedPath } from '../server/model/installation.js';
import { spawnTestServer } from './http/test-server.js';

const read = (file: string) => readFileSync(installedPath(file), 'utf8');
const readme = read('README.md');
const pages = readdirSync(installedPath('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

const hasShell = spawnSync('bash', ['-c', 'curl --version']).status === 0;
if (!hasShell) console.warn("The README's commands are skipped, since they need bash and curl.");

function output(script: string) {
  const env = { ...process.env, no_proxy: '*' };
  return new Promise<string>((resolve) =>
    execFile('bash', ['-c', script], { cwd: installedPath(), env }, (_, stdout) => resolve(stdout)),
  );
}

(hasShell ? test : test.skip)("the README's commands print what it shows", async () => {
  const startFlags = JSON.parse(read('package.json')).scripts.start.split(' serve ')[1].split(' ');
  const { url } = await spawnTestServer(startFlags);
  const sessions = [...readme.matchAll(/```sh\n([^`]*)```\n\n```(json|text)\n([^`]*)```/g)];
  expect(sessions).toHaveLength(3);
  for (const [, commands, format, shown] of sessions) {
    const printed = await output(
      commands.replaceAll('http://localhost:8080', url).replaceAll('npx smelter', 'node dist/code/cli.js'),
    );
    if (format === 'json') expect(JSON.parse(printed)).toEqual(JSON.parse(shown));
    else expect(printed).toBe(shown);
  }
});

test('the README lists every page', () => {
  expect(pages.filter((page) => !readme.includes(`](${page})`))).toEqual([]);
});

function anchorsOf(page: string) {
  return Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(['README.md', ...pages])('the links in %s lead somewhere', (page) => {
  const broken = Array.from(read(page).matchAll(/]\((?!https?:)([^)#]*)#?([^)]*)\)/g))
    .map(([, file, anchor]) => ({ file: file ? join(dirname(page), file) : page, anchor }))
    .filter(({ file, anchor }) => !existsSync(installedPath(file)) || (anchor && !anchorsOf(file).includes(anchor)));
  expect(broken).toEqual([]);
});
