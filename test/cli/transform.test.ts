import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'smelter-transform-'));
const smelter = (command, input = '') =>
  spawnSync(process.execPath, [resolve('dist/code/cli.js'), ...command.split(' ')], {
    cwd: folder,
    input,
    encoding: 'utf8',
  });

beforeAll(() => {
  const map = `map "http://example.org/sex" = "sex"
group main(source row, target p : Patient) {
  row.sex -> p.gender;
  row.alive -> p.active;
}`;
  writeFileSync(join(folder, 'sex.fml'), map);
  writeFileSync(join(folder, 'row.json'), '{"sex":"other"}');
});
afterAll(() => rmSync(folder, { recursive: true }));

test('the map is a file or the URL of a loaded one, and the source a file or standard input', () => {
  const expected = { resourceType: 'Patient', gender: 'other' };
  expect(JSON.parse(smelter('transform sex.fml row.json').stdout)).toEqual(expected);
  expect(JSON.parse(smelter('transform http://example.org/sex - --load sex.fml', '{"sex":"other"}').stdout)).toEqual(
    expected,
  );
});

test('--out writes a file in the format of its extension', () => {
  expect(smelter('transform sex.fml row.json --out patient.xml')).toMatchObject({ status: 0, stdout: '' });
  expect(readFileSync(join(folder, 'patient.xml'), 'utf8')).toContain('<gender value="other"/>');
});

test('what a run drops goes to standard error, and the run still succeeds', () => {
  const { status, stderr } = smelter('transform sex.fml -', '{"sex":["male","other"]}');
  expect(status).toBe(0);
  expect(stderr).toMatch(/^sex.fml:3:\d+ warning: /);
});

test.each([
  [1, 'transform sex.fml -', '{"alive":"perhaps"}', /sex.fml:4:\d+ error: "perhaps" cannot be stored as boolean/],
  [1, 'transform sex.fml - --validate', '{"sex":"m"}', /sex.fml:3:\d+ error: /],
  [1, 'transform sex.fml -', '{"sex":', /stdin:1:\d+ error: /],
  [1, 'transform http://example.org/none row.json', '', /is not known/],
  [2, 'transform sex.fml absent.json', '', /Cannot read absent.json/],
  [2, 'transform sex.fml row.json --format yaml', '', /json, xml/],
  [2, 'transform - -', '', /Only one/],
])('exit code %i for %s', (code, command, input, message) => {
  expect(smelter(command, input)).toMatchObject({ status: code, stdout: '', stderr: expect.stringMatching(message) });
});

test.each(['row.json', 'row.json --ndjson'])('the limits of the config file hold for %s', (source) => {
  writeFileSync(join(folder, 'limits.yaml'), 'maxOutputSize: 10B');
  const { status, stderr } = smelter(`transform sex.fml ${source} --config limits.yaml`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/limit.* 10 bytes/)]);
});
