import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { installedPath } from '../../server/model/installation.js';
import { startTestServer, type TestServer } from '../http/test-server.js';
import { describeInBrowser, visit } from './browser.js';

const example = (path: string) => readFileSync(installedPath('examples', path), 'utf8');

const mapOf = (name: string, rule = 'src.born as b -> tgt.birthDate = b;') => `/// url = 'http://example.org/${name}'
group ${name}(source src, target tgt : Patient) {
  ${rule}
}`;

describeInBrowser('the workbench in Chromium', () => {
  let server: TestServer;
  beforeAll(async () => (server = await startTestServer({ workers: 1 })));

  const storedText = async (id: string) =>
    (await server.http.get(`/r4/StructureMap/${id}`).accept('text/fhir-mapping')).text;

  test('edit a map, see an error at its line, fix it, follow a value, save, reload and find it', async () => {
    const { page, editor, button, write, text, marked, sees, settled, reload } = await visit(server.url);
    await write('source', '{\n"born": "1984-09-23",\n"shoe": 39\n}');
    await write('map', mapOf('Journey', 'src.born as b -> tgt.birthdate = b;'));
    expect(await marked('map', '.cm-lintRange-error')).toBe('birthdate');
    await button(/no element "birthdate".*line 3/).click();

    for (let count = 0; count < 'birthd'.length; count++) await page.keyboard.press('Delete');
    await page.keyboard.insertText('birthD');
    await settled();
    expect(await marked('map', '.cm-lintRange')).toBe('');
    expect(JSON.parse(await text('result'))).toEqual({ resourceType: 'Patient', birthDate: '1984-09-23' });

    await editor('result').getByText('1984-09-23').click();
    expect(await marked('map', '.lit')).toBe('tgt.birthDate = b');
    expect(await marked('source', '.lit')).toBe('"1984-09-23"');
    expect(await marked('source', '.unread')).toBe('39');

    await button('Save').click();
    await sees('map-state', 'Journey, version 1');
    await reload();
    expect(await text('map')).toBe(mapOf('Journey'));

    const other = await visit(server.url);
    await other.button('Open').click();
    await other.button(/example.org\/Journey/).click();
    await other.sees('map-state', 'Journey, version 1');
    expect(await other.text('map')).toBe(mapOf('Journey'));
  });

  test('each example gives its expected result', async () => {
    const { button, copy, sees, settled } = await visit(server.url);
    for (const folder of readdirSync(installedPath('examples')).filter((name) => name !== 'README.md')) {
      const title = /title = '(.*)'/.exec(example(`${folder}/map.fml`))?.[1] ?? '';
      await button('Examples').click();
      await button(new RegExp(title)).click();
      await sees('map-editor', title);
      await settled();
      expect(JSON.parse(await copy('Copy the result'))).toEqual(JSON.parse(example(`${folder}/expected.json`)));
    }
  });

  test('elements, source names, transforms and groups complete, and a misspelling is mended by a click', async () => {
    const { page, editor, button, write, text, settled } = await visit(server.url);
    await write(
      'map',
      `group Given(source s, target n : HumanName) { s -> n.use = 'usual'; }\ngroup Main(source src, target tgt : Patient) {\n`,
    );
    for (const [typed, option] of [
      ['src.last', 'last_name'],
      [' as l -> tgt.na', 'name ?HumanName'],
      [' as n, n.famly = trun', 'truncate'],
      ['(l, 3) then Giv', 'Given'],
    ]) {
      await page.keyboard.type(typed);
      await page.getByRole('option', { name: new RegExp(option) }).click();
    }
    await page.keyboard.insertText('(src, n); }');
    await settled();
    await editor('map').locator('.cm-lintRange-error').hover();
    await button(/Use family/).click();
    expect(await text('map')).toContain('src.last_name as l -> tgt.name as n, n.family = truncate(l, 3) then Given(');
  });

  test('each source input has a tab, which comes forward when its value is followed', async () => {
    const { editor, button, write, text, marked } = await visit(server.url);
    await write('map', 'group g(source person, source chart, target t : Patient) { chart.id as i -> t.id = i; }');
    await button('chart').click();
    await write('source', '{"id":"C1"}');
    await button('Indent').click();
    expect(await text('source')).toBe('{\n  "id": "C1"\n}\n');
    await button('person').click();
    await editor('result').getByText('C1').click();
    await editor('source').locator('.lit').waitFor();
    expect(await marked('source', '.lit')).toBe('"C1"');
  });

  test('the release decides the types, and the format the result', async () => {
    const { page, write, text, sees, settled } = await visit(server.url);
    await write('map', "group g(source s, target t : Encounter) { s -> t.plannedStartDate = '2025'; }");
    await sees('problem-list', 'Encounter has no element "plannedStartDate"');
    await page.getByLabel('FHIR release').selectOption('r5');
    await page.getByRole('radio', { name: 'XML' }).check();
    await settled();
    expect(await text('result')).toContain('<plannedStartDate value="2025"/>');
    await sees('result-state', 'not valid');
  });

  test('a warning and a validation issue lead to their rule and their value', async () => {
    const { button, write, marked } = await visit(server.url);
    await write('source', '{"sex": "X", "phones": [{"number": "1"}]}');
    await write('map', example('legacy-json/map.fml').replace("telecom.system = 'phone', ", ''));
    await button(/no translation for "X"/).click();
    expect(await marked('map', '.lit')).toBe("patient.gender = translate(sex, '#sex', 'code')");
    expect(await marked('source', '.lit')).toBe('"X"');
    await button(/Validation.*cpt-2/).click();
    expect(await marked('map', '.lit')).toBe('patient.telecom as telecom');
  });

  test('a save replaces neither a later version nor a map that was not opened, unless it is told to', async () => {
    const { page, button, write, sees } = await visit(server.url);
    await server.store(mapOf('Shared', 'src -> tgt.active = true;'));
    await write('map', mapOf('Shared'));
    await button('Save').click();
    await page.getByRole('dialog', { name: 'Stored already' }).waitFor();
    await button('Overwrite').click();
    await sees('map-state', 'Shared, version 2');

    const theirs = mapOf('Shared', 'src -> tgt.active = false;');
    await server.store(theirs);
    await page.keyboard.press('Control+s');
    await page.getByRole('dialog', { name: 'Changed on the server' }).waitFor();
    await page.keyboard.press('Escape');
    await sees('notice', 'The map was not saved.');

    await write('map', mapOf('Mine').replace(/.*/, ''));
    await button('Save').click();
    await sees('notice', 'It needs a URL');
    await write('map', mapOf('Mine'));
    await button('Save').click();
    await sees('map-state', 'Mine, version 1');
    expect([await storedText('Shared'), await storedText('Mine')]).toEqual([theirs, mapOf('Mine')]);
  });

  test('dropped files go where they belong, and a saved map runs with its definitions', async () => {
    const { button, drop, text, sees } = await visit(server.url);
    const names = ['input.xml', 'model.json', 'map.fml'];
    await drop('map', Object.fromEntries(names.map((name) => [name, example(`xml-model/${name}`)])));
    await sees('result-editor', 'R-20931');
    expect(await text('source')).toBe(example('xml-model/input.xml'));
    const other = example('xml-model/input.xml').replace('R-20931', 'R-2');
    await drop('source', { 'other.xml': other.replaceAll('\n', '\r\n') });
    await sees('result-editor', '"R-2"');
    expect(await text('source')).toBe(other);
    await drop('source', { 'table.csv': 'a,b' });
    await sees('notice', 'table.csv is not JSON, XML or FML.');

    await button('Save').click();
    await sees('notice', 'with 1 definition');
    const run = server.http.post('/r4/StructureMap/LabReport/$transform?_format=json').type('xml');
    expect((await run.send(example('xml-model/input.xml'))).body).toEqual(
      JSON.parse(example('xml-model/expected.json')),
    );
  });

  test('the draft survives a reload, and a source is in no storage and no URL', async () => {
    const { page, button, write, text, reload, storage } = await visit(server.url);
    const urls: string[] = [];
    page.on('request', (request) => urls.push(request.url()));
    await write('source', '{"born": "1931-07-05"}');
    await write('map', mapOf('Draft'));
    expect(await text('result')).toContain('1931-07-05');
    await write('map', '{"born": "1931-07-05", "pasted": "into the wrong pane"}');
    expect([await storage(), ...urls].join()).not.toContain('1931');

    page.on('dialog', (dialog) => dialog.accept());
    await reload();
    expect(await text('map')).toBe(mapOf('Draft'));
    expect(await page.content()).not.toContain('1931');
    await button('New').click();
    await page.getByRole('dialog', { name: 'Replace what is open?' }).waitFor();
  });

  test("users' text stays text", async () => {
    const markup = '<img src=x class=injected>';
    const { page, editor, button, write, sees } = await visit(server.url);
    await server.store(`/// title = '${markup}'\n${mapOf('Markup')}`);
    await write('source', JSON.stringify({ born: markup, [markup]: markup }));
    await write('map', mapOf('Markup', "src.born as b -> tgt.birthDate = toDate(b, 'yyyy');"));
    await sees('problem-list', markup);
    await sees('result-message', markup);
    await write('map', mapOf('Markup', `src.\`${markup}\` as m -> tgt.name.text = m;`));
    await editor('result').getByText(markup).click();
    await sees('trail', markup);
    await button('Open').click();
    await sees('picker-list', markup);
    expect(await page.locator('.injected').count()).toBe(0);
  });

  test('the keyboard alone picks an example, goes round the panes and follows a value', async () => {
    const { page, marked, sees, settled } = await visit(server.url);
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press('Tab', 'Tab', 'Enter');
    await page.getByRole('dialog').waitFor();
    await page.keyboard.type('intake');
    await press('Enter');
    await sees('map-editor', 'An intake form');
    await settled();
    await press('F6', 'F6', 'F6', 'ArrowDown', 'ArrowDown');
    await sees('trail', 'Bundle.type');
    expect(await marked('map', '.lit')).toBe("bundle.type = 'transaction'");
    await press('Shift+F6', 'Escape', 'Tab');
    expect(await page.locator(':focus').getAttribute('role')).toBe('separator');
  });

  test('a narrow window needs no scrolling sideways, and the theme follows the system until it is switched', async () => {
    const options = { viewport: { width: 360, height: 700 }, colorScheme: 'dark' } as const;
    const { page, editor, button, reload } = await visit(server.url, options);
    await editor('source').getByText('004217').click();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    const background = () => page.locator('#map').evaluate((pane) => getComputedStyle(pane).backgroundColor);
    expect(await background()).not.toBe('rgb(255, 255, 255)');
    await button('Light or dark').click();
    await reload();
    expect(await background()).toBe('rgb(255, 255, 255)');
  });

  test("a guarded server's own release is chosen, its credential is asked for, and the curl command runs", async () => {
    const key = 'a-key-for-the-workbench-test';
    const guarded = await startTestServer({ workers: 1, fhirVersion: '4.3', apiKey: [`author:${key}`] });
    const { page, button, copy, text, sees, storage } = await visit(guarded.url);
    expect(await page.getByLabel('FHIR release').inputValue()).toBe('r4b');
    await button('Enter a credential').click();
    await page.getByLabel('API key').fill(key);
    await page.keyboard.press('Enter');
    await sees('result-editor', 'Okonjo');
    const command = await copy('Copy as curl');
    expect(command + (await storage())).not.toContain(key);
    const { stdout } = await promisify(execFile)('sh', ['-c', command], {
      env: { PATH: process.env.PATH, TOKEN: key },
    });
    expect(JSON.parse(stdout)).toEqual(JSON.parse(await text('result')));
  });
});
