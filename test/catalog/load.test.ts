import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createCatalog } from '../../server/catalog/create-catalog.js';
import { entryFromText, readEntries } from '../../server/catalog/entry.js';
import { listDefinitions } from '../../server/catalog/list.js';
import { openCatalog } from '../../server/catalog/open-catalog.js';
import { layersFromPlan } from '../../server/catalog/plan.js';
import { stringifyJson } from '../../server/formats/json-text.js';
import { conceptMap, folderOf, mapText } from './fixtures.js';

const url = 'http://example.org/x';

async function load(files, named = ['']) {
  const folder = folderOf(files);
  const issues = [];
  const opened = await openCatalog({
    release: '4.0',
    load: named.map((name) => join(folder, name)),
    onIssue: (issue) => issues.push(issue),
  });
  const messages = issues.map(({ severity, message }) => `${severity}: ${message.replaceAll(`${folder}/`, '')}`);
  return { ...opened, folder, issues, messages, all: (kind) => listDefinitions(opened.catalog, kind, ['loaded']) };
}

test('a folder may mix FML, JSON, XML, YAML and Bundles, in any release', async () => {
  const r5 = {
    ...conceptMap(`${url}/r5`),
    group: [{ element: [{ code: 'a', target: [{ code: 'b', relationship: 'equivalent' }] }] }],
  };
  const { all, messages } = await load({
    'a.map': mapText(url),
    'deep/r5.json': r5,
    'xml.xml': `<ConceptMap xmlns="http://hl7.org/fhir"><url value="${url}/xml"/><status value="draft"/></ConceptMap>`,
    'yaml.yml': `resourceType: ConceptMap\nurl: ${url}/yaml1\n---\nresourceType: ConceptMap\nurl: ${url}/yaml2\n`,
    'bundle.json': {
      resourceType: 'Bundle',
      entry: [{ resource: conceptMap(`${url}/bundled`) }, { resource: { resourceType: 'Patient' } }],
    },
    '.git/hidden.json': conceptMap(`${url}/hidden`),
  });
  expect(all('ConceptMap').map((entry) => entry.url.slice(url.length + 1))).toEqual([
    'bundled',
    'r5',
    'xml',
    'yaml1',
    'yaml2',
  ]);
  expect(all('StructureMap')).toHaveLength(1);
  expect(messages).toEqual([]);
});

test("YAML scalars take their element's type, and keep their digits", () => {
  const data = `resourceType: CodeSystem
url: ${url}
version: 1.10
title:
caseSensitive: true
count: 2
concept:
  - { code: 007, display: 'null', property: [{ code: weight, valueDecimal: 1.50 }] }
  - code: true`;
  expect(stringifyJson(readEntries({ data }, '4.0')[0].resource())).toBe(
    `{"resourceType":"CodeSystem","url":"${url}","version":"1.10","caseSensitive":true,"count":2,"concept":` +
      '[{"code":"007","display":"null","property":[{"code":"weight","valueDecimal":1.50}]},{"code":"true"}]}',
  );
});

test('data beside the maps gives one quiet line', async () => {
  const patient = { resourceType: 'Patient' };
  const { messages } = await load({
    'a.json': patient,
    'b.json': [{ plain: 1 }],
    'cda.xml': '<ClinicalDocument/>',
    'notes.md': '# x',
  });
  expect(messages).toEqual([
    'information: Skipped 4 files that hold no map or definition: a.json, b.json, cda.xml and 1 more.',
  ]);
});

test('a file that was named and holds no definition is a warning, and one that is absent a wrong call', async () => {
  const { messages } = await load({ 'a.json': { resourceType: 'Patient' } }, ['a.json']);
  expect(messages).toEqual(['warning: Skipped a.json: it holds no map or definition, and is a Patient resource.']);
  await expect(load({ file: '' }, ['file/below'])).rejects.toMatchObject({ kind: 'usage' });
  await expect(load({}, ['absent'])).rejects.toMatchObject({ kind: 'usage' });
});

test('a broken file is shown at its line, and the others are loaded', async () => {
  const { issues, all } = await load({
    'a.fml': mapText(url, 'src.id -> ;'),
    'b.json': '{\n"resourceType": }',
    'c.yaml': 'a: 1\nb: [',
    'd.fml': mapText(url),
  });
  expect(issues.map(({ severity, location }) => [severity, location.file.slice(-5), location.line])).toEqual([
    ['warning', 'a.fml', 3],
    ['warning', '.json', 2],
    ['warning', '.yaml', 2],
  ]);
  expect(all('StructureMap')).toHaveLength(1);
});

test('a misspelt element of a definition is pointed out', async () => {
  const { messages } = await load({ 'a.json': { ...conceptMap(url), gruop: [] } });
  expect(messages).toEqual([expect.stringMatching(/^warning: Loaded a.json, which has a fault: .*"gruop"/)]);
});

test('a map in several forms is one map, and its text is preferred even if it has no version', async () => {
  const compiled = {
    ...entryFromText(mapText(url, 'src.stale -> tgt.id;'), '4.0').resource(),
    id: 'built',
    version: '1.0.0',
  };
  const { all, messages } = await load({ 'a.json': compiled, 'b.fml': mapText(url), 'c.json': compiled });
  expect(all('StructureMap')).toMatchObject([{ fromText: true, id: 'built', version: '1.0.0' }]);
  expect(all('StructureMap')[0].resource().version).toBe('1.0.0');
  expect(messages).toEqual([]);
});

test('of two different definitions with one URL and version, the later is kept, with a warning', async () => {
  const { all, messages } = await load({ 'a.fml': mapText(url), 'b.fml': mapText(url, 'src.b -> tgt.id;') });
  expect(all('StructureMap')[0].origin).toMatch(/b.fml$/);
  expect(messages).toEqual([`warning: Skipped a.fml: b.fml is another StructureMap ${url}.`]);
});

test('links that lead in a circle are followed once', async () => {
  const folder = folderOf({ 'maps/a.fml': mapText(url) });
  symlinkSync(folder, join(folder, 'maps', 'up'));
  const onIssue = jest.fn();
  const { loaded } = await openCatalog({ release: '4.0', load: [folder], onIssue });
  expect([[...loaded.urls('StructureMap')], onIssue.mock.calls]).toEqual([[url], []]);
});

test('a plan rebuilds the same definitions after their files are gone', async () => {
  const exact = `{"resourceType":"ConceptMap","url":"${url}","extension":[{"url":"${url}","valueDecimal":1.50}]}`;
  const { plan, folder } = await load({ 'a.fml': mapText(url), 'b.json': exact });
  const copy = JSON.parse(JSON.stringify(plan()));
  rmSync(folder, { recursive: true });
  const catalog = createCatalog('4.0', layersFromPlan(copy));
  expect(catalog.find('StructureMap', url).parsedMap().text()).toBe(mapText(url));
  expect(stringifyJson(catalog.find('ConceptMap', url).resource())).toBe(exact);
});

test('numbers where FHIR has text are read as an upload reads them, also in a contained resource', async () => {
  const written = { ...conceptMap(url, 2), group: [{ element: [{ code: 1, target: [{ code: 2 }] }] }] };
  const map = { ...entryFromText(mapText(url), '4.0').resource(), contained: [written] };
  const { all, messages } = await load({ 'a.json': written, 'b.json': map });
  const read = { version: '2', group: [{ element: [{ code: '1', target: [{ code: '2' }] }] }] };
  expect(all('ConceptMap')[0].resource()).toMatchObject(read);
  expect(all('StructureMap')[0].parsedMap().map.contained).toMatchObject([read]);
  expect(readEntries({ data: JSON.stringify(written) }, '4.0')[0].resource()).toMatchObject(read);
  expect(messages).toEqual([]);
});

test('XML with a line that looks like YAML is XML, and a YAML list holds definitions', () => {
  const xml = `<ValueSet xmlns="http://hl7.org/fhir"><url value="${url}"/><title value="a\nresourceType: b"/></ValueSet>`;
  expect(readEntries({ data: xml }, '4.0')).toMatchObject([{ url }]);
  expect(readEntries({ data: `- { resourceType: ValueSet, url: '${url}' }`, name: 'a.yaml' }, '4.0')).toMatchObject([
    { url },
  ]);
});
