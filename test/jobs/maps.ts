export const mapUrl = 'http://example.org/StructureMap/person';

/** A map from plain JSON to a Patient. */
export const personMap = (rules = 'src.id as id -> tgt.id = id;', head = '') => `map "${mapUrl}" = "Person"
uses "http://hl7.org/fhir/StructureDefinition/Patient" alias Patient as target
${head}
group Person(source src, target tgt : Patient) {
  ${rules}
}`;

export const genderUrl = 'http://example.org/ConceptMap/gender';

export const genderRule = `src.sex as sex -> tgt.gender = translate(sex, '${genderUrl}', 'code');`;

export const genderMap = (target: string) => ({
  resourceType: 'ConceptMap',
  url: genderUrl,
  status: 'active',
  group: [{ element: [{ code: 'F', target: [{ code: target, equivalence: 'equivalent' }] }] }],
});

/** A rule that does not end on the input beside it. */
export const stuckRule = "src.text as text where text.matches('^(a+)+$') -> tgt.active = true;";
export const stuckInput = { text: `${'a'.repeat(60)}!` };

export const transformPath = `/fhir/StructureMap/$transform?source=${mapUrl}`;
