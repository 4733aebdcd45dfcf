import { logicalModel, named, parameters, patientMap, problemOf } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

let server;
beforeAll(async () => (server = await spawnTestServer()));

const complete = (values) => server.http.post('/fhir/StructureMap/$complete').send(parameters(values));
const labelsOf = ({ body }) => named(body, 'option').map((option) => named(option, 'label')[0].valueString);

test('gives the elements of a variable, and where the word starts', async () => {
  const map = patientMap('Typing', 'src.bir');
  const from = map.indexOf('src.bir') + 4;
  const reply = await complete({ map, offset: { valueInteger: from + 3 } });
  expect(named(reply.body, 'from')).toEqual([{ name: 'from', valueInteger: from }]);
  expect(labelsOf(reply)).toEqual(expect.arrayContaining(['birthDate', 'gender']));
});

test('knows the models of the request, and takes the end by default', async () => {
  const model = logicalModel('Order', 'sex');
  const map = `map "urn:m" = "m" uses "${model.url}" alias Order as source group g(source src : Order, target tgt) { src.`;
  expect(labelsOf(await complete({ map, model }))).toContain('sex');
});

test('counts the offset in the text as it was sent', async () => {
  const map = `\ufeff${patientMap('Typing', 'src.').replaceAll('\n', '\r\n')}`;
  const offset = map.indexOf('src.') + 4;
  const reply = await complete({ map, offset: { valueInteger: offset } });
  expect([named(reply.body, 'from')[0].valueInteger, labelsOf(reply).includes('gender')]).toEqual([offset, true]);
});

test('an offset outside the text is refused', async () => {
  expect(problemOf(await complete({ map: 'map', offset: { valueInteger: 4 } }))).toMatch(/^400 .*from 0 to 3/);
});
