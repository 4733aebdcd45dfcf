export const mapUrl = (name: string) => `http://example.org/StructureMap/${name}`;

/** A map from Patient to Patient with these rules, and any further groups. */
export function patientMap(name: string, rules: string, { head = '', groups = '' } = {}) {
  return `map "${mapUrl(name)}" = "${name}"
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as source
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target
${head}
group ${name}(source src : Patient, target tgt : Patient) {
  ${rules}
}
${groups}`;
}

export const patient = { resourceType: 'Patient', id: 'p1', gender: 'female', name: [{ family: 'Okonjo' }] };

/** Parameters in which text is a valueString, a resource is a resource, and any other object is taken as it is. */
export function parameters(values: Record<string, unknown>) {
  const holding = (value) =>
    typeof value === 'string' ? { valueString: value } : value.resourceType ? { resource: value } : value;
  const parameter = Object.entries(values).flatMap(([name, given]) =>
    [given].flat().map((value) => ({ name, ...holding(value) })),
  );
  return { resourceType: 'Parameters', parameter };
}

/** The parameters, or the parts of one, that have this name. */
export function named({ parameter, part = parameter }, name: string) {
  return part.filter((one) => one.name === name);
}

/** The status of a reply that must be an OperationOutcome, and then its messages. */
export function problemOf({ status, text }) {
  const outcome = JSON.parse(text);
  expect(outcome.resourceType).toBe('OperationOutcome');
  return `${status} ${outcome.issue.map(({ details }) => details.text).join(' ')}`;
}

export function genderConceptMap(name: string, female: string) {
  const system = 'http://hl7.org/fhir/administrative-gender';
  const element = [{ code: 'female', target: [{ code: female, equivalence: 'equivalent' }] }];
  const url = `http://example.org/ConceptMap/${name}`;
  return { resourceType: 'ConceptMap', url, status: 'active', group: [{ source: system, target: system, element }] };
}

/** A logical model with a differential only, whose elements are strings. */
export function logicalModel(name: string, ...elements: string[]) {
  const children = elements.map((one) => ({ path: `${name}.${one}`, min: 0, max: '1', type: [{ code: 'string' }] }));
  return {
    resourceType: 'StructureDefinition',
    url: `http://example.org/StructureDefinition/${name}`,
    name,
    status: 'active',
    kind: 'logical',
    abstract: false,
    type: name,
    baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Element',
    derivation: 'specialization',
    differential: { element: [{ path: name }, ...children].map((one) => ({ id: one.path, ...one })) },
  };
}

export const bornPatientProfile = {
  resourceType: 'StructureDefinition',
  url: 'http://example.org/StructureDefinition/BornPatient',
  name: 'BornPatient',
  status: 'active',
  kind: 'resource',
  abstract: false,
  type: 'Patient',
  baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Patient',
  derivation: 'constraint',
  differential: { element: [{ id: 'Patient.birthDate', path: 'Patient.birthDate', min: 1 }] },
};

/** A request to `$transform` that runs until it is stopped, inside one regular expression. */
export const endlessRequest = parameters({
  map: patientMap('Endless', `src.id as id where id.matches('^(a+)+$') -> tgt.id = id;`),
  content: { ...patient, id: `${'a'.repeat(60)}b` },
});

/** A value of `/metrics`, by its name and labels. */
export async function metricOf({ url }: { url: string }, name: string, headers = {}) {
  const lines = (await (await fetch(`${url}/metrics`, { headers })).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`${name} `))?.slice(name.length));
}
