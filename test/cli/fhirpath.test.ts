import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync } from 'node:fs';
import { installedPath } from '../../server/model/installation.js';
import { patient } from '../fhirpath/evaluate.js';

function fhirpath(expression, input, ...flags) {
  const command = [installedPath('dist', 'code', 'cli.js'), 'fhirpath', expression, '-', '--offline', ...flags];
  return spawnSync(process.execPath, command, { input, encoding: 'utf8' });
}

test('values go to standard output, and steps to standard error', () => {
  const result = fhirpath('name.where(use = %use).given', JSON.stringify(patient), '--var', 'use=usual', '--trace');
  expect([result.status, JSON.parse(result.stdout)]).toEqual([0, ['Ada']]);
  expect(result.stderr).toContain('where()  1 item: HumanName');
});

test('plain JSON and JSON variables keep the digits of decimals', () => {
  expect(fhirpath('dose + %more', '{"dose": 1.50}', '--var-json', 'more=1.0').stdout).toMatch(/^\[\s*2\.50\s*\]\n$/);
});

test('a faulty expression exits with 1, and a wrong call with 2', () => {
  expect(fhirpath('name.frist()', '{}')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Did you mean "first"?'),
  });
  expect(fhirpath('name', '{}', '--var', 'use')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('NAME=VALUE'),
  });
});

// Only Linux has a device that is always full.
(existsSync('/dev/full') ? test : test.skip)('a full disk under standard output is explained', () => {
  const full = openSync('/dev/full', 'w');
  const command = [installedPath('dist', 'code', 'cli.js'), 'fhirpath', '1', '-'];
  const result = spawnSync(process.execPath, command, { input: '{}', stdio: ['pipe', full], encoding: 'utf8' });
  closeSync(full);
  expect(result).toMatchObject({ status: 2, stderr: 'error: Cannot write to standard output: the disk is full.\n' });
});
