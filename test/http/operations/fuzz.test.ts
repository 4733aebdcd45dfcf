import fc from 'fast-check';
import { bornPatientProfile, genderConceptMap, logicalModel, parameters, patient, patientMap } from '../requests.js';
import { spawnTestServer } from '../test-server.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 300);
const map = patientMap('Id', 'src.id -> tgt.id;');
const model = logicalModel('Order', 'sex');
const coding = { system: 'http://hl7.org/fhir/administrative-gender', code: 'female' };
const binary = { resourceType: 'Binary', contentType: 'application/json', data: btoa(JSON.stringify(patient)) };
const response = { resourceType: 'QuestionnaireResponse', questionnaire: 'urn:q', status: 'completed' };
const extension = [{ url: 'http://hl7.org/fhir/StructureDefinition/questionnaire-targetStructureMap', valueUri: '#m' }];

/** A request to each operation that reads a body. */
function requestsWith(resource: object) {
  const questionnaire = {
    resourceType: 'Questionnaire',
    url: 'urn:q',
    contained: [{ ...resource, id: 'm' }],
    extension,
  };
  const dependency = { part: [{ name: 'concept', valueCodeableConcept: { coding: [coding] } }] };
  return Object.entries({
    $transform: { sourceMap: resource, model, content: binary, explain: { valueBoolean: true } },
    'StructureMap/$transform': { map, content: patient, model: bornPatientProfile, profile: bornPatientProfile.url },
    $validate: { resource: patient, model: bornPatientProfile, profile: bornPatientProfile.url },
    'StructureMap/$validate': { resource, model },
    '$convert?_format=fml': { input: resource },
    '$convert?_format=xml': { input: patient },
    'StructureMap/$complete': { map, model, offset: { valueInteger: 200 } },
    'StructureDefinition/$snapshot': { definition: bornPatientProfile },
    'ConceptMap/$translate': {
      conceptMap: genderConceptMap('Sex', 'other'),
      coding: { valueCoding: coding },
      dependency,
    },
    'QuestionnaireResponse/$extract': { 'questionnaire-response': response, questionnaire },
    $fhirpath: { expression: '%v', resource: patient, variables: { part: [{ name: 'v', valueCoding: coding }] } },
  }).map(([path, values]) => ({ path, body: parameters(values) }));
}

/** Every place in a JSON value, as its holder and its key. */
function placesIn(value): [object, string][] {
  return typeof value === 'object' ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]) : [];
}

const oddities = [
  undefined,
  null,
  true,
  -1,
  1.5,
  '',
  '*',
  '|',
  '\0',
  '\ud800',
  '__proto__',
  [],
  [null],
  [[]],
  {},
  { toString: 1 },
];

test(
  'a request with an odd value in any place gets a result or an OperationOutcome, never a 500',
  async () => {
    const server = await spawnTestServer(['--log-level', 'error']);
    const { body: resource } = await server.http.post('/fhir/$convert').type('text').send(map);
    const requests = fc.constantFrom(...requestsWith(resource));
    const formats = fc.constantFrom('application/fhir+json', 'application/fhir+xml');
    const property = fc.asyncProperty(
      requests,
      fc.noBias(fc.nat()),
      fc.constantFrom(...oddities),
      formats,
      async (request, at, odd, accept) => {
        const body = JSON.parse(JSON.stringify(request.body));
        const places = placesIn(body);
        const [holder, key] = places[at % places.length];
        holder[key] = odd;
        const reply = await fetch(`${server.baseUrl}/${request.path}`, {
          method: 'POST',
          headers: { accept },
          body: JSON.stringify(body),
        });
        const answer = `${reply.status} ${await reply.text()}`;
        expect(answer).toMatch(/^(200|4\d\d .*OperationOutcome)/s);
      },
    );
    await fc.assert(property, { seed: 7, numRuns });
  },
  60_000 + numRuns * 100,
);
