import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { parseJson } from '../server/formats/json-text.js';
import { installedPath } from '../server/model/installation.js';

function smelter(...commandLine: string[]) {
  return spawnSync(process.execPath, ['dist/code/cli.js', ...commandLine], { cwd: installedPath(), encoding: 'utf8' });
}

const read = (path: string) => readFileSync(installedPath('examples', path), 'utf8');
const commands = Array.from(read('README.md').matchAll(/^npx smelter (.*)/gm), ([, line]) => line.split(' '));
const folders = readdirSync(installedPath('examples')).filter((name) => name !== 'README.md');

test.each(folders)("the README's command for %s gives the expected result, which is valid", (folder) => {
  const command = commands.find((words) => words.includes(`examples/${folder}/map.fml`)) ?? [];
  const { stdout, stderr } = smelter(...command, '--validate');
  expect(stderr).toBe('');
  expect(parseJson(stdout)).toEqual(parseJson(read(`${folder}/expected.json`)));
});

test('the checker finds nothing in the examples', () => {
  expect(smelter('check', 'examples').stdout.trim()).toBe(`0 errors and 0 warnings in ${folders.length} maps.`);
});
