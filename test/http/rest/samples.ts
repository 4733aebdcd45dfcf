export const mapUrl = (name: string) => `http://example.org/StructureMap/${name}`;

/** A map that gives every Patient this gender. */
export const genderMap = (name: string, gender = 'other') => `map "${mapUrl(name)}" = "Gender"
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as source
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target
// A comment with <markup> & an é.
group Main(source src : Patient, target tgt : Patient) {
  src -> tgt.gender = '${gender}' "gender";
}
`;

export const conceptMap = (name: string, fields: object = {}) => ({
  resourceType: 'ConceptMap',
  url: `http://example.org/ConceptMap/${name}`,
  status: 'draft',
  ...fields,
});

export const idsIn = (bundle: { entry?: { resource: { id: string } }[] }) =>
  bundle.entry?.map(({ resource }) => resource.id) ?? [];

export const messagesIn = (outcome: { issue: { details: { text: string } }[] }) =>
  outcome.issue.map(({ details }) => details.text).join('\n');
