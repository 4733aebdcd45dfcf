import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installedPath } from '../../server/model/installation.js';

const folder = mkdtempSync(join(tmpdir(), 'smelter-maps-'));
afterAll(() => rmSync(folder, { recursive: true }));

function smelter(line, input) {
  const command = [installedPath('dist', 'code', 'cli.js'), ...line.split(' '), '--offline'];
  return spawnSync(process.execPath, command, { input, cwd: folder, encoding: 'utf8' });
}

const element = (path, code) => ({ id: path, path, min: 0, max: '1', ...(code && { type: [{ code }] }) });
const files = {
  'main.fml': `/// url = 'http://example.org/main'
/// name = 'Main'
/// status = 'draft'

uses "http://example.org/Row" as source

imports "http://example.org/parts"

group main(source src : Row, target tgt : Patient) {
  src.born -> tgt.birthDate;
  src then part(src, tgt);
}
`,
  'parts.fml':
    'map "http://example.org/parts" = "Parts"\ngroup first(source s : Patient) {}\ngroup part(source s, target t) {\n  s.bron as b;\n}',
  'row.json': JSON.stringify({
    ...{
      resourceType: 'StructureDefinition',
      url: 'http://example.org/Row',
      name: 'Row',
      type: 'Row',
      kind: 'logical',
    },
    differential: { element: [element('Row'), element('Row.born', 'date')] },
  }),
  'sample.xml': '<Row xmlns="http://hl7.org/fhir"><born value="2001"/></Row>',
};
for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

describe('check', () => {
  test('the maps and definitions of a folder see each other, and an error exits with 1', () => {
    expect(smelter('check .')).toMatchObject({
      status: 1,
      stdout: `parts.fml:4:5 error: Row has no element "bron". Did you mean "born"?
  4 |   s.bron as b;
    |     ^^^^
  in map http://example.org/parts, group part, rule "bron"
1 error and 0 warnings in 2 maps.
`,
    });
  });

  test('a map may be named by its URL, and the findings come as JSON on request', () => {
    const { status, stdout } = smelter('check http://example.org/main --load . --json');
    expect([status, JSON.parse(stdout).issue]).toMatchObject([0, [{ severity: 'information' }]]);
  });

  test('a file that is not there is a wrong call', () => {
    expect(smelter('check absent.fml')).toMatchObject({ status: 2, stderr: expect.stringContaining('no such file') });
  });
});

describe('convert', () => {
  test('a map goes to XML, to JSON of another release, and back to its text', () => {
    const xml = smelter('convert main.fml --to xml').stdout;
    const json = smelter('convert - --to json --fhir-version 5.0', xml).stdout;
    expect(JSON.parse(json).group[0].rule[1].dependent).toEqual([
      { name: 'part', parameter: [{ valueId: 'src' }, { valueId: 'tgt' }] },
    ]);
    expect(smelter('convert - --to fml', json).stdout).toBe(files['main.fml']);
  });

  test('a resource keeps its digits, and has no FML form', () => {
    const observation = '{"resourceType":"Observation","valueQuantity":{"value":1.50}}';
    expect(smelter('convert - --to xml', observation).stdout).toContain('<value value="1.50"/>');
    expect(smelter('convert - --to fml', observation)).toMatchObject({ status: 1, stdout: '' });
  });

  test('an instance of a logical model needs its definition', () => {
    expect(JSON.parse(smelter('convert sample.xml --to json --load row.json').stdout)).toEqual({
      resourceType: 'Row',
      born: '2001',
    });
    expect(smelter('convert sample.xml --to json').status).toBe(1);
  });
});

test('a map that is named twice is checked once', () => {
  expect(smelter('check parts.fml ./parts.fml').stdout).toContain('in 1 map.');
});
