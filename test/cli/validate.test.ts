import { spawnSync } from 'node:child_process';
import { installedPath } from '../../server/model/installation.js';

function smelter(args, input = '') {
  const command = [installedPath('dist', 'code', 'cli.js'), ...args, '--offline'];
  return spawnSync(process.execPath, command, { input, encoding: 'utf8' });
}

const pressure = 'http://hl7.org/fhir/StructureDefinition/bp';
const observation = '{"resourceType": "Observation", "status": "final", "code": {"text": "a"}}';

test('validate exits with 0 for a valid file, and with 1 where a profile finds errors', () => {
  expect(smelter(['validate', '-'], observation)).toMatchObject({ status: 0, stdout: 'stdin: 0 errors, 0 warnings\n' });
  expect(smelter(['validate', '-', '--profile', pressure], observation)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('stdin:1:1 error: Observation.subject is required'),
  });
});

test('the summary counts what was not checked apart from warnings', () => {
  const claiming = observation.replace('{', '{"meta": {"profile": ["urn:gone"]}, ');
  expect(smelter(['validate', '-'], claiming).stdout).toContain('stdin: 0 errors, 0 warnings, 1 thing not checked\n');
});

test('types writes to standard output', () => {
  expect(smelter(['types', pressure])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('export type ObservationBp = {'),
  });
});
