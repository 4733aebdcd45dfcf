import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installedPath } from '../../server/model/installation.js';
import { genderMap, genderRule, personMap } from '../jobs/maps.js';
import { temporaryFolder } from '../store/databases.js';

const cwd = temporaryFolder();
const argumentsOf = (rest: string) => [
  installedPath('dist/code/cli.js'),
  ...`transform person.fml --load gender.json ${rest}`.split(' '),
];
const transform = (rest: string) => spawnSync(process.execPath, argumentsOf(rest), { cwd, encoding: 'utf8' });
const idsIn = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line).id);
const many = Array.from({ length: 20_000 }, (_, index) => `${index}`);

beforeAll(() => {
  const files = {
    'person.fml': personMap(`src.id as id -> tgt.id = id; ${genderRule}`),
    'gender.json': JSON.stringify(genderMap('female')),
    'mixed.jsonl': '{"id":"a","sex":"X"}\n\n{"id":\n{"id":"b"}',
    'many.ndjson': many.map((id) => `{"id":"${id}","sex":"F"}\n`).join(''),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
});

test('files are transformed line by line and in order, and a bad line costs only itself and the exit code', () => {
  const { status, stdout, stderr } = transform('mixed.jsonl many.ndjson --out out.ndjson');
  expect([status, stdout]).toEqual([1, '']);
  expect(idsIn(readFileSync(join(cwd, 'out.ndjson'), 'utf8'))).toEqual(['a', 'line-3', 'b', ...many]);
  expect(stderr).toMatch(/warning: Line 1: [^]*^mixed.jsonl:3:7 error: [^]*^1 of 20003 lines failed.\n$/m);
});

test('with --ndjson, a line of standard input is answered before the next comes', async () => {
  const child = spawn(process.execPath, argumentsOf('- --ndjson'), { cwd });
  child.stdin.write('{"id":"a","sex":"F"}\n');
  const [line] = await once(child.stdout, 'data');
  expect(String(line)).toBe('{"resourceType":"Patient","id":"a","gender":"female"}\n');
  child.stdin.end();
  expect((await once(child, 'close'))[0]).toBe(0);
});

test.each([
  ['many.ndjson gender.json', /cannot be mixed/],
  ['many.ndjson --out out.xml', /not XML/],
  ['many.ndjson --out many.ndjson', /would be overwritten/],
  ['many.ndjson absent.ndjson', /Cannot read absent.ndjson/],
])('%s is a wrong call, and nothing is written', (rest, message) => {
  expect(transform(rest)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});
