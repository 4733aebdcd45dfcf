import { named, parameters, patient, problemOf } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

let server;
beforeAll(async () => (server = await spawnTestServer()));

const evaluate = (values, code = 'fhirpath') => server.http.post(`/fhir/$${code}`).send(parameters(values));

test('gives the evaluator, and each value under its type', async () => {
  const { body } = await evaluate({ expression: 'name.family | name.count()', resource: patient });
  expect(named(body, 'parameters')[0].part[0].valueString).toMatch(/^Smelter .*\(R4\)$/);
  expect(named(body, 'result')[0].part).toMatchObject([
    { name: 'string', valueString: 'Okonjo' },
    { name: 'integer', valueInteger: 1 },
  ]);
});

test('runs once for each context item, with variables and traces', async () => {
  const { body } = await evaluate({
    expression: "family.trace('seen') + %mark",
    context: 'name',
    variables: { part: [{ name: 'mark', valueString: '!' }] },
    resource: { ...patient, name: [{ family: 'A' }, { family: 'B' }] },
  });
  expect(named(body, 'result')).toMatchObject([
    { valueString: 'Patient.name[0]', part: [{ valueString: 'A!' }, { name: 'trace', valueString: 'seen' }] },
    { valueString: 'Patient.name[1]', part: [{ valueString: 'B!' }, { name: 'trace', valueString: 'seen' }] },
  ]);
});

test('$fhirpath-r5 reads R5 under any base', async () => {
  const resource = { resourceType: 'Encounter', actualPeriod: { start: '2024' } };
  const { body } = await evaluate({ expression: 'actualPeriod.start', resource }, 'fhirpath-r5');
  expect(named(body, 'result')[0].part).toMatchObject([{ name: 'dateTime', valueDateTime: '2024' }]);
});

test('an expression that is missing or broken is refused', async () => {
  expect(problemOf(await evaluate({ resource: patient }))).toMatch(/^400 .*"expression" is missing/);
  expect(problemOf(await evaluate({ expression: 'name.(', resource: patient }))).toMatch(/^400 /);
});
