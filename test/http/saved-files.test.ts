import iconv from 'iconv-lite';
import { parameters, patientMap, problemOf } from './requests.js';
import { spawnTestServer } from './test-server.js';

const map = patientMap(
  'Copy',
  `// Größe\n  src.name -> tgt.name;\n  src -> tgt.address as a, a.city = 'Zürich' "city";`,
);
const json = '{\n"resourceType": "Patient",\n"name": [{"family": "Müller"}]\n}\n';
const xml = '<Patient xmlns="http://hl7.org/fhir">\n<name><family value="Müller"/></name>\n</Patient>\n';
const result = { resourceType: 'Patient', name: [{ family: 'Müller' }], address: [{ city: 'Zürich' }] };
const curlType = 'application/x-www-form-urlencoded';

let server;
beforeAll(async () => {
  server = await spawnTestServer();
  await server.store(map);
});

async function post(path: string, content: string | Buffer, type?: string) {
  const headers = { Accept: 'application/fhir+json', ...(type && { 'Content-Type': type }) };
  const reply = await fetch(server.url + path, { method: 'POST', headers, body: Buffer.from(content) });
  return { status: reply.status, text: await reply.text() };
}

const transform = (content, type?: string, base = '/fhir') =>
  post(`${base}/StructureMap/Copy/$transform`, content, type);
const resultOf = async (content, type?: string, base?: string) =>
  JSON.parse((await transform(content, type, base)).text);

describe.each<[string, (text: string) => string | Buffer, string?]>([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16 with a mark', (text) => iconv.encode(text, 'utf16')],
  ['big-endian UTF-16 without one', (text) => iconv.encode(text, 'utf16be')],
  ['a charset in the media type', (text) => iconv.encode(text, 'cp1252'), 'text/plain; charset=windows-1252'],
  ['CRLF and blank lines', (text) => `\n\n${text}`.replaceAll('\n', '\r\n')],
  ["curl's media type", (text) => text, curlType],
  ['the media type of JSON', (text) => text, 'application/fhir+json'],
  ['the media type of XML', (text) => text, 'text/xml'],
])('with %s', (_, save, type = undefined) => {
  test('data gives the result of the clean file', async () => {
    expect(await resultOf(save(json), type)).toEqual(result);
    expect(await resultOf(save(xml), type)).toEqual(result);
    const envelope = JSON.stringify(parameters({ map, resource: json }));
    expect(JSON.parse((await post('/fhir/$transform', save(envelope), type)).text)).toEqual(result);
  });

  test('so does a map', async () => {
    await server.http.delete('/r4b/StructureMap/Copy');
    expect((await post('/r4b/StructureMap', save(map), type)).status).toBe(201);
    expect(await resultOf(json, undefined, '/r4b')).toEqual(result);
  });
});

test.each([
  ['a declared charset', iconv.encode(`<?xml version="1.0" encoding="ISO-8859-1"?>${xml}`, 'latin1')],
  ['blank lines before the declaration', `\r\n\r\n<?xml version="1.0"?>${xml}`],
  ['prefixes', xml.replace(/<(\/?)/g, '<$1f:').replace('xmlns', 'xmlns:f')],
  ['comments and CDATA', `<!-- <Parameters> -->${xml.replace('<name>', '<name><!-- x --><![CDATA[ ]]>')}`],
  ['a stylesheet', `<?xml-stylesheet type="text/xsl" href="a.xsl"?>${xml}`],
  ['a DOCTYPE', `<!DOCTYPE Patient>${xml}`],
  ['a DOCTYPE with markup in it', `<!DOCTYPE Patient [<!ENTITY unused "<Binary/>">]>${xml}`],
])('XML with %s gives the result of the clean file', async (_, content) => {
  expect(await resultOf(content, curlType)).toEqual(result);
});

test.each([
  ['undeclared bytes that are not UTF-8', iconv.encode(json, 'latin1'), /^400 .*UTF-8.*charset/],
  ['a duplicate key', json.replace('"name"', '"name": [], "name"'), /^400 .*"name"/],
  ['another resource', json.replace('Patient', 'Practitioner'), /^4\d\d (?=.*Practitioner).*Patient/],
])('%s is refused with the cause', async (_, content, problem) => {
  expect(problemOf(await transform(content))).toMatch(problem);
});
