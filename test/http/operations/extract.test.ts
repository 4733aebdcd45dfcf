import { mapUrl, parameters, patient, problemOf } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

let server;
beforeAll(async () => (server = await spawnTestServer()));

const mapOf = (name: string, element: string) => `map "${mapUrl(name)}" = "${name}"
uses "http://hl7.org/fhir/StructureDefinition/QuestionnaireResponse" alias QuestionnaireResponse as source
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target
group ${name}(source src : QuestionnaireResponse, target tgt : Patient) {
  src.item as item -> tgt.name as name, name.${element} = (item.answer.value) "name";
}`;
const questionnaire = {
  resourceType: 'Questionnaire',
  url: 'http://example.org/Questionnaire/Intake',
  status: 'active',
  extension: [
    {
      url: 'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-targetStructureMap',
      valueCanonical: mapUrl('Intake'),
    },
  ],
};
const response = {
  resourceType: 'QuestionnaireResponse',
  questionnaire: questionnaire.url,
  status: 'completed',
  item: [{ linkId: 'name', answer: [{ valueString: 'Okonjo' }] }],
};
const result = { resourceType: 'Patient', name: [{ family: 'Okonjo' }] };
const extract = () => server.http.post('/fhir/QuestionnaireResponse/$extract');

beforeAll(async () => {
  await server.store(mapOf('Intake', 'family'));
  await server.store(questionnaire);
});

test('runs the map that the stored Questionnaire names', async () => {
  expect((await extract().send(response)).body).toEqual(result);
  expect((await extract().send(parameters({ 'questionnaire-response': response }))).body).toEqual(result);
});

test('answers XML with JSON, unless XML is asked for', async () => {
  const { text } = await server.http.post('/fhir/$convert?_format=xml').send(response);
  expect((await extract().type('xml').send(text)).body).toEqual(result);
  expect((await extract().type('xml').accept('application/fhir+xml').send(text)).text).toContain('"Okonjo"/>');
});

test('takes the Questionnaire or the map from the request', async () => {
  const sent = { ...questionnaire, url: 'urn:sent' };
  const other = { 'questionnaire-response': { ...response, questionnaire: sent.url } };
  expect((await extract().send(parameters({ ...other, questionnaire: sent }))).body).toEqual(result);
  const reply = await extract().send(parameters({ ...other, 'structure-map': mapOf('Sent', 'text') }));
  expect(reply.body.name).toEqual([{ text: 'Okonjo' }]);
});

test.each([
  [{ ...response, questionnaire: undefined }, /^422 .*names no Questionnaire/],
  [{ ...response, questionnaire: 'urn:none' }, /^422 There is no Questionnaire with the URL urn:none/],
  [
    parameters({ 'questionnaire-response': response, questionnaire: { ...questionnaire, url: 'urn:other' } }),
    /^422 .*but the request holds urn:other/,
  ],
  [
    parameters({ 'questionnaire-response': response, questionnaire: { ...questionnaire, extension: undefined } }),
    /^422 The Questionnaire names no map/,
  ],
  [patient, /^400 .*this is a Patient/],
])('a broken chain is refused at its link (%#)', async (body, problem) => {
  expect(problemOf(await extract().send(body))).toMatch(problem);
});
